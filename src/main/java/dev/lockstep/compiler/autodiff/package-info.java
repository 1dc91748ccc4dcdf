/** Reverse-mode differentiation of a program, at compile time. Internal. */
@NullMarked
package dev.lockstep.compiler.autodiff;

import org.jspecify.annotations.NullMarked;
