/** Tunes the length of Hamiltonian trajectories. Internal. */
@NullMarked
package dev.lockstep.adapt.length;

import org.jspecify.annotations.NullMarked;
