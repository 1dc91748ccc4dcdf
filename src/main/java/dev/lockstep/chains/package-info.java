/** Groups of chains on a backend, and the parts that every transition is built from. Internal. */
@NullMarked
package dev.lockstep.chains;

import org.jspecify.annotations.NullMarked;
