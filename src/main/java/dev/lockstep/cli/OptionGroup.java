package dev.lockstep.cli;

import java.util.Arrays;
import java.util.List;

/** The headings under which every command's help lists its options, and their order. */
enum OptionGroup {
  INPUT("Input", "--data --reference --superchains"),
  DATA_SETS("Data sets", "--datasets --id --simulate --replications --vary --scenarios"),
  RUN("Run", "--sampler --samplers --chains --init --seed --seeds --rehearsal"),
  LENGTH("Length", "--warmup --draws --thin --until-ess --max-draws"),
  TUNING("Tuning", "--target-acceptance --step-size --metric --max-depth --rungs"),
  SCORING("Scoring", "--interval --converged-only --no-calibration"),
  OUTPUT(
      "Output",
      "--summary --output --stan-csv --performance --report --save-warmup --save-metric --keep"
          + " --stream --emit"),
  CHECKPOINTS("Checkpoints", "--checkpoint --checkpoint-interval --resume"),
  DEVICE("Device", "--backend --threads --self-test"),
  /** It also takes any option that no group names. */
  GENERAL("General", "--quiet --help --version");

  private final String heading;
  private final String options;

  OptionGroup(String heading, String options) {
    this.heading = heading;
    this.options = options;
  }

  static OptionGroup of(String option) {
    return Arrays.stream(values())
        .filter(group -> group.options().contains(option))
        .findFirst()
        .orElse(GENERAL);
  }

  String heading() {
    return heading;
  }

  List<String> options() {
    return List.of(options.split(" "));
  }
}
