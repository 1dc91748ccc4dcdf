/**
 * Dependence analysis: decides which loops can have their iterations run at the same time. It knows
 * no backend. Internal.
 */
@NullMarked
package dev.lockstep.compiler.parallel;

import org.jspecify.annotations.NullMarked;
