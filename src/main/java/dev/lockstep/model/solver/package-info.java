/**
 * Solvers that call a user's function: for differential equations, roots and integrals. Each is
 * differentiated whole, so its iterations leave nothing on the tape. Internal.
 */
@NullMarked
package dev.lockstep.model.solver;

import org.jspecify.annotations.NullMarked;
