/** Estimates the metric from positions and gradients, and chooses its form. Internal. */
@NullMarked
package dev.lockstep.adapt.metric;

import org.jspecify.annotations.NullMarked;
