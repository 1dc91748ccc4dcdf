/** A file for each sampling algorithm, and the list of those that have a name. Internal. */
@NullMarked
package dev.lockstep.sampler;

import org.jspecify.annotations.NullMarked;
