package dev.lockstep.chains;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Shared;
import java.util.List;

/** Numbers that the host sets group by group. They reach the backend before its next work. */
public final class HostValues {
  private final Operand operand;
  private final int lanesOfGroup;
  private final int lanes;
  private final double[] values;
  private final List<HostValues> changed;
  private boolean isChanged;

  HostValues(Operand operand, int rows, int groups, int size, List<HostValues> changed) {
    this.operand = operand;
    this.changed = changed;
    lanesOfGroup = operand instanceof Field ? size : 1;
    lanes = groups * lanesOfGroup;
    values = new double[Math.multiplyExact(rows, lanes)];
  }

  public Operand operand() {
    return operand;
  }

  /** For values that were made by {@link Groups#laneValues}. */
  public Field field() {
    return (Field) operand;
  }

  /** Gives all the lanes of a group the same first rows. */
  public void set(int group, double... rows) {
    for (int row = 0, at = group * lanesOfGroup; row < rows.length; row++, at += lanes) {
      for (int lane = 0; lane < lanesOfGroup; lane++) {
        values[at + lane] = rows[row];
      }
    }
    markChanged();
  }

  /** Gives each lane of a group its own value, in a field of one row. */
  public void setLanes(int group, double[] row) {
    System.arraycopy(row, 0, values, group * lanesOfGroup, lanesOfGroup);
    markChanged();
  }

  private void markChanged() {
    if (!isChanged) {
      isChanged = true;
      changed.add(this);
    }
  }

  void upload(Ensemble ensemble) {
    isChanged = false;
    if (operand instanceof Shared shared) {
      shared.set(values);
    } else {
      ensemble.write(field(), values);
    }
  }
}
