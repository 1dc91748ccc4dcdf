package dev.lockstep.chains;

import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.io.checkpoint.CheckpointWriter;
import java.util.List;

/** The two directions of an {@link Archive}, on a checkpoint's entries. */
public final class Archives {
  private Archives() {}

  public static Archive saving(CheckpointWriter out) {
    return new Saving(out, "");
  }

  public static Archive restoring(CheckpointFile in) {
    return new Restoring(in, "");
  }

  private record Saving(CheckpointWriter out, String prefix) implements Archive {
    @Override
    public boolean restores() {
      return false;
    }

    @Override
    public Archive within(String name) {
      return new Saving(out, prefix + name + ".");
    }

    @Override
    public double[] reals(String name, double[] now) {
      out.reals(prefix + name, now);
      return now;
    }

    @Override
    public long integer(String name, long now, long least, long most) {
      out.integer(prefix + name, now);
      return now;
    }

    @Override
    public List<String> texts(String name, List<String> now) {
      out.texts(prefix + name, now);
      return now;
    }
  }

  private record Restoring(CheckpointFile in, String prefix) implements Archive {
    @Override
    public boolean restores() {
      return true;
    }

    @Override
    public boolean has(String name) {
      return in.has(prefix + name);
    }

    @Override
    public Archive within(String name) {
      return new Restoring(in, prefix + name + ".");
    }

    @Override
    public double[] reals(String name, double[] now) {
      return in.reals(prefix + name, now.length);
    }

    @Override
    public long integer(String name, long now, long least, long most) {
      long value = in.integer(prefix + name);
      if (value < least || value > most) {
        throw in.damaged("its entry " + prefix + name + " is out of range");
      }
      return value;
    }

    @Override
    public List<String> texts(String name, List<String> now) {
      return in.texts(prefix + name);
    }
  }
}
