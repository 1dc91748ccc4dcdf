/** Measures what each rule of warm-up is worth, by switching off one at a time. */
@NullMarked
package dev.lockstep.benchmarks.ablation;

import org.jspecify.annotations.NullMarked;
