/**
 * Passes that make a program cheaper without looking at its data's values, and the analyses that
 * other passes share with them. Internal.
 */
@NullMarked
package dev.lockstep.compiler.optimize;

import org.jspecify.annotations.NullMarked;
