/** Gives the engine many data sets at once, as groups of shared lanes. Internal. */
@NullMarked
package dev.lockstep.engine.batch;

import org.jspecify.annotations.NullMarked;
