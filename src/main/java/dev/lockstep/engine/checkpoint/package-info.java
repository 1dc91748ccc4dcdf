/** What a checkpoint holds, and the rules by which one is resumed. Internal. */
@NullMarked
package dev.lockstep.engine.checkpoint;

import org.jspecify.annotations.NullMarked;
