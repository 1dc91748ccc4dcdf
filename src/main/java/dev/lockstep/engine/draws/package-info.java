/** What a run keeps of its draws. Internal. */
@NullMarked
package dev.lockstep.engine.draws;

import org.jspecify.annotations.NullMarked;
