/**
 * Passes that let many chains run one program side by side. They mask branches, limit each chain's
 * loops, and give each chain its own data and coordinates. Internal.
 */
@NullMarked
package dev.lockstep.compiler.lanes;

import org.jspecify.annotations.NullMarked;
