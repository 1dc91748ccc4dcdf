/** Finds the chains that are lost, and moves those that are where no mass can be. Internal. */
@NullMarked
package dev.lockstep.adapt.rescue;

import org.jspecify.annotations.NullMarked;
