package dev.lockstep.diagnostics.engine;

import java.util.Map;
import java.util.Set;

/** Collects the facts of a run, which its summary copies into a {@code RunFacts}. */
public final class Facts {
  public String backend = "";
  public int lanes;
  public String sampler = "";
  public long seed;
  public int chains;
  public int superchains;
  public int warmup;
  public int draws;
  public int thin;
  public double stepSize;
  public String metric = "";
  public int stragglers;
  public boolean interrupted;
  public long warmupGradients;
  public long gradients;
  public long divergences;
  public double acceptance;
  public double compileSeconds;
  public double warmupSeconds;
  public double samplingSeconds;

  /** Whether the momenta persist by design, so that the energy always changes slowly. */
  public boolean keepsMomentum;

  /** The variables that were declared as integers, without indices. */
  public Set<String> integers = Set.of();

  /** The other settings that the run was given, as text. */
  public Map<String, String> settings = Map.of();

  public Facts backend(String backend, int lanes) {
    this.backend = backend;
    this.lanes = lanes;
    return this;
  }

  public Facts sampler(String sampler, long seed) {
    this.sampler = sampler;
    this.seed = seed;
    return this;
  }

  public Facts chains(int chains, int superchains) {
    this.chains = chains;
    this.superchains = superchains;
    return this;
  }

  public Facts iterations(int warmup, int draws, int thin) {
    this.warmup = warmup;
    this.draws = draws;
    this.thin = thin;
    return this;
  }

  public Facts tuning(double stepSize, String metric, int stragglers) {
    this.stepSize = stepSize;
    this.metric = metric;
    this.stragglers = stragglers;
    return this;
  }

  public Facts sampling(long gradients, long divergences, double acceptance) {
    this.gradients = gradients;
    this.divergences = divergences;
    this.acceptance = acceptance;
    return this;
  }

  public Facts seconds(double compileSeconds, double warmupSeconds, double samplingSeconds) {
    this.compileSeconds = compileSeconds;
    this.warmupSeconds = warmupSeconds;
    this.samplingSeconds = samplingSeconds;
    return this;
  }
}
