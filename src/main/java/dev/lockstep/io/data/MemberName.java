package dev.lockstep.io.data;

import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The name of a number inside a tuple, such as {@code t[3].2[1]}. Lockstep holds each member as an
 * array of its own, so that is element [3,1] of {@code t.2}.
 *
 * @param member the name without its indices
 * @param pattern the name with # for each index
 */
public record MemberName(String member, String pattern, List<Integer> index) {
  private static final String NUMBER = "[1-9]\\d{0,8}+";
  private static final String INDICES = "(?:\\[" + NUMBER + "(?:," + NUMBER + "){0,29}+])?+";
  private static final Pattern NAME =
      Pattern.compile("[A-Za-z]\\w*+" + INDICES + "(?:\\." + NUMBER + INDICES + "){1,99}+");
  private static final Pattern INDEX = Pattern.compile("(?<=[\\[,])\\d++");

  /** Takes a name apart, unless it has another form. */
  public static Optional<MemberName> of(String name) {
    if (name.indexOf('.') < 0 || !NAME.matcher(name).matches()) {
      return Optional.empty();
    }
    return Optional.of(
        new MemberName(
            name.replaceAll("\\[.*?]", ""),
            INDEX.matcher(name).replaceAll("#"),
            INDEX.matcher(name).results().map(found -> Integer.valueOf(found.group())).toList()));
  }

  /** Any name with all its indices last, as in {@code t.2[3,1]}. */
  public static String indicesLast(String name) {
    return of(name).map(it -> new ElementName(it.member, it.index).bracketed()).orElse(name);
  }

  /** The name that a pattern gives with these indices. */
  public static String fill(String pattern, String... index) {
    Iterator<String> next = List.of(index).iterator();
    return Pattern.compile("#").matcher(pattern).replaceAll(unused -> next.next());
  }

  /** The tuple, or the array of them, that this lies in. */
  public String variable() {
    return member.substring(0, member.indexOf('.'));
  }
}
