/**
 * What a warm-up is to the engine, and the policies that it follows. The packages below tune the
 * parts of a transition, for each group from its own chains. Internal.
 */
@NullMarked
package dev.lockstep.adapt;

import org.jspecify.annotations.NullMarked;
