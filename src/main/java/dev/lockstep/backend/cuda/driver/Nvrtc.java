package dev.lockstep.backend.cuda.driver;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import jcuda.nvrtc.JNvrtc;
import jcuda.nvrtc.nvrtcProgram;
import jcuda.nvrtc.nvrtcResult;

/** NVIDIA's run-time compiler. It needs no GPU and no driver. */
public final class Nvrtc {
  private Nvrtc() {}

  /** Compiled code, with the compiler's log. For machine code that lists registers and spills. */
  public static final class Output {
    private final byte[] image;
    private final String log;

    private Output(byte[] image, String log) {
      this.image = image;
      this.log = log;
    }

    public byte[] image() {
      return image.clone();
    }

    public String log() {
      return log;
    }
  }

  public static String version() {
    Library.NVRTC.require();
    int[] major = new int[1];
    int[] minor = new int[1];
    check(JNvrtc.nvrtcVersion(major, minor));
    return major[0] + "." + minor[0];
  }

  static int[] architectures() {
    Library.NVRTC.require();
    int[] count = new int[1];
    check(JNvrtc.nvrtcGetNumSupportedArchs(count));
    int[] architectures = new int[count[0]];
    check(JNvrtc.nvrtcGetSupportedArchs(architectures));
    return architectures;
  }

  static List<String> options(NvrtcTarget target) {
    // Unasked fusing of multiplies and adds would round a model otherwise than the IR defines.
    List<String> options =
        new ArrayList<>(List.of("--gpu-architecture=" + target, "--std=c++17", "--fmad=false"));
    if (target.machineCode()) {
      options.add("--ptxas-options=-v");
    }
    return options;
  }

  public static Output compile(String source, NvrtcTarget target) {
    Library.NVRTC.require();
    nvrtcProgram program = new nvrtcProgram();
    check(JNvrtc.nvrtcCreateProgram(program, source, "lockstep.cu", 0, null, null));
    try {
      String[] options = options(target).toArray(String[]::new);
      int result = JNvrtc.nvrtcCompileProgram(program, options.length, options);
      String[] log = {""};
      check(JNvrtc.nvrtcGetProgramLog(program, log));
      if (result != nvrtcResult.NVRTC_SUCCESS) {
        throw new DeviceException("NVRTC failed for " + target + ": " + firstError(log[0], result));
      }
      return new Output(target.machineCode() ? cubin(program) : ptx(program), log[0]);
    } finally {
      JNvrtc.nvrtcDestroyProgram(program);
    }
  }

  private static String firstError(String log, int result) {
    return log.lines()
        .filter(line -> line.contains("error"))
        .findFirst()
        .orElse(nvrtcResult.stringFor(result));
  }

  private static byte[] cubin(nvrtcProgram program) {
    long[] size = new long[1];
    check(JNvrtc.nvrtcGetCUBINSize(program, size));
    byte[] cubin = new byte[Math.toIntExact(size[0])];
    check(JNvrtc.nvrtcGetCUBIN(program, cubin));
    return cubin;
  }

  private static byte[] ptx(nvrtcProgram program) {
    String[] ptx = {""};
    check(JNvrtc.nvrtcGetPTX(program, ptx));
    return ptx[0].getBytes(UTF_8);
  }

  private static void check(int result) {
    if (result != nvrtcResult.NVRTC_SUCCESS) {
      throw new DeviceException("NVRTC failed: " + nvrtcResult.stringFor(result));
    }
  }
}
