package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Program;

/**
 * A model's density as a function of some coordinates, given the rest. Each program takes the
 * arguments of its namesake in {@link CompiledModel}, and then the whole position, from which it
 * reads the rest. No term is dropped, so the log density is the model's own.
 */
public record BlockDensity(Program logDensity, Program gradient, Program logDensityAndGradient) {}
