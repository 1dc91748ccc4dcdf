/** The stages of warm-up, and when each ends. Internal. */
@NullMarked
package dev.lockstep.adapt.schedule;

import org.jspecify.annotations.NullMarked;
