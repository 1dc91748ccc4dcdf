/**
 * The one engine under fits and studies: it starts groups of chains, warms them up, samples until
 * each may stop, and judges each. Internal.
 */
@NullMarked
package dev.lockstep.engine;

import org.jspecify.annotations.NullMarked;
