package dev.lockstep.engine.checkpoint;

import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.io.checkpoint.CheckpointWriter;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.security.CodeSource;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Which Lockstep wrote a checkpoint. That is never a reason to refuse one: it says how closely the
 * numbers in it can be reproduced, and so what a difference in them proves.
 */
public final class Edition {
  /**
   * Raise this whenever a model's random numbers change by more than rounding: with the algorithm
   * of an {@code _rng} function, or with the uniforms that it is given. {@code EditionTest} tells.
   */
  static final int GENERATORS = 2;

  private static final String RELEASE =
      Objects.requireNonNullElse(
              Edition.class.getPackage().getImplementationVersion(), "unpackaged")
          + build(Edition.class.getProtectionDomain().getCodeSource());
  private static final String RELEASE_ENTRY = "edition.release";
  private static final String GENERATORS_ENTRY = "edition.generators";

  private Edition() {}

  /**
   * A checksum of Lockstep's part of its jar, since two builds may share a version. It is empty
   * where the classes come from elsewhere.
   */
  static String build(@Nullable CodeSource source) {
    if (source == null || source.getLocation() == null) {
      return "";
    }
    try (ZipFile jar = new ZipFile(new File(source.getLocation().toURI()))) {
      long sum =
          jar.stream()
              .filter(entry -> entry.getName().startsWith("dev/lockstep/"))
              .mapToLong(ZipEntry::getCrc)
              .sum();
      return "+" + Long.toHexString(sum);
    } catch (IOException | URISyntaxException | IllegalArgumentException notAJar) {
      return "";
    }
  }

  public static void save(CheckpointWriter out) {
    out.text(RELEASE_ENTRY, RELEASE).integer(GENERATORS_ENTRY, GENERATORS);
  }

  /** Whether this very Lockstep wrote it, so that its arithmetic is the same. */
  public static boolean isSame(CheckpointFile in) {
    return in.text(RELEASE_ENTRY).equals(RELEASE) && hasSameGenerators(in);
  }

  /** Whether a seed gave a model the random numbers that it gives now, up to rounding. */
  public static boolean hasSameGenerators(CheckpointFile in) {
    return in.integer(GENERATORS_ENTRY) == GENERATORS;
  }

  /** The warning for work that goes on from the checkpoint of another edition. */
  public static String warning(CheckpointFile in) {
    return "The checkpoint is from another version of Lockstep; what was finished is kept, but the"
        + " rest does not have the bits that it would have had there"
        + (hasSameGenerators(in)
            ? "."
            : ", and since the _rng functions have changed, check yourself that the generated"
                + " quantities are those that it was made with.");
  }
}
