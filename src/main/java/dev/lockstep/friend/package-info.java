/** Holds the typed accessors that reach package-private members from other packages. Internal. */
@NullMarked
package dev.lockstep.friend;

import org.jspecify.annotations.NullMarked;
