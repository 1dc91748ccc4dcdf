/** Tunes a step size toward a pooled acceptance rate. Internal. */
@NullMarked
package dev.lockstep.adapt.stepsize;

import org.jspecify.annotations.NullMarked;
