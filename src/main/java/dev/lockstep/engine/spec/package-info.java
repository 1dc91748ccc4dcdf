/** What the user asked for, and what that comes to for one model. Internal. */
@NullMarked
package dev.lockstep.engine.spec;

import org.jspecify.annotations.NullMarked;
