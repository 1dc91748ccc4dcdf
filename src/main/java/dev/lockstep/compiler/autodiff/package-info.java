/**
 * Differentiation at compile time: of a program in reverse mode, and of the function that a solver
 * is given in forward mode. Internal.
 */
@NullMarked
package dev.lockstep.compiler.autodiff;

import org.jspecify.annotations.NullMarked;
