package dev.lockstep.io;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DumpFileTest extends DataFiles {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "x <- structure(c(1,2,3,4,5,6), .Dim = c(2,3))",
        "'x' <-~structure(1:6, .Dim = c(2:3));",
        "# a note~`x` = structure(c(1L, 2:5, 0x1.8p+2), dim = 2:3, dimnames = list(NULL, c('a')))",
        "x <- structure(.Data = c(a = TRUE, b = 2., 3e0, +4, 5l, 6), .Dim = c(2L, 3L))",
        "x <- structure(as.numeric(1:6), .Dim = as.integer(c(2, 3)))",
        "x <- structure(as.integer(c(1.9, 2:6)), .Dim = c(as.double(2), as.vector(3)))",
        "list(n = 1, x = structure(1:6, dim = 2:3))",
        "d <- structure(list(x = structure(1:6, dim = 2:3)), row.names = c(NA, -2L))",
        "f <- factor(c('a')) l <- list(1, 'b\\'') x <- structure(1:6, dim = 2:3)"
      })
  void matricesAreColumnMajor(String text) {
    assertThat(read("d.R", text).integers("x", 2, 3)).containsExactly(1, 3, 5, 2, 4, 6);
  }

  @Test
  void theFirstIndexOfAnArrayRunsFastest() {
    assertThat(read("d.R", "z <- structure(1:12, .Dim = c(2,3,2))").integers("z", 2, 3, 2))
        .containsExactly(1, 7, 3, 9, 5, 11, 2, 8, 4, 10, 6, 12);
  }

  @Test
  void sizesOfOneMayBeLeftOutOrAdded() {
    DataSet data =
        read(
            "d.R",
            "flat <- 1:3~column <- structure(1:3, dim = c(3, 1))~m <- structure(1:6, dim = 2:3)");
    assertThat(data.reals("flat", 3, 1)).containsExactly(1, 2, 3);
    assertThat(data.reals("flat", 1, 3)).containsExactly(1, 2, 3);
    assertThat(data.reals("column", 3)).containsExactly(1, 2, 3);
    assertThat(data.reals("m", 2, 1, 3)).containsExactly(1, 3, 5, 2, 4, 6);
    assertRefused(() -> data.reals("column", 1, 3), "its rows and columns are swapped");
    assertRefused(() -> data.reals("m", 6, 1), "the data has 2 x 3 values");
  }

  @Test
  void rangesAndRunsOfZeros() {
    DataSet data =
        read(
            "d.R",
            "a <- 2:-2~b <- -1:1~c <- double(2)~d <- integer()~e <- structure(numeric(0), dim = c(2, 0))");
    assertThat(data.integers("a", 5)).containsExactly(2, 1, 0, -1, -2);
    assertThat(data.integers("b", 3)).containsExactly(-1, 0, 1);
    assertThat(data.reals("c", 2)).containsExactly(0, 0);
    assertThat(data.reals("d", 0)).isEmpty();
    assertThat(data.reals("e", 2, 0)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          x <- structure(c(1,~2.5,~3, 4), dim = c(2, 2))  | :2: x[2,1] is 2.5, but it is declared as an int
          x <- structure(c(1, 2,~NA, 4), dim = c(2, 2))   | :2: x[1,2] is missing (NA)
          x <- as.integer(c(1, 3e9))                      | :1: x[2] is missing (NA)
          x <- as.integer(structure(1, levels = '5'))     | :1: x is a factor
          x <- structure(1:4, dim = rep(2, 2))            | :1: x calls rep()
          x <- c(1, '2')                                  | :1: x[2] is the text "2"
          x <- structure(1:3, dim = c(2, 2))              | :1: x has 3 values, but the dimensions [2, 2]
          x <- structure(1:4, dim = c(-2, -2))            | :1: x has dimensions that are not counts
          x <- structure(1:2, levels = c('5', '7'))       | :1: x is a factor
          list(x = structure(.Data = 1:4, .Dim = c(2,2))) | :1: x is written as for BUGS
          x <- matrix(1:4, 2, byrow = TRUE)               | :1: x calls matrix(), but R code is not run
          n <- 1~x <- list(1, 2)                          | :2: x is a list
          x <- 1.5:4                                      | :1: x has a range whose ends are not integers
          x <- 1:2000000000                               | :1: x has a run of more than
          x <- integer(-1)                                | :1: x has a length that is not a count
          x <- 1,5                                        | :1: invalid R dump after x: expected a definition
          x <- 3 - 1                                      | :1: invalid R dump after x: expected a definition
          x <- -c(1, 2)                                   | :1: invalid R dump in x: expected a value
          x <-~y <- 2                                     | :2: invalid R dump in x: expected a value
          x <- c(1,~2 3)                                  | :2: invalid R dump in x: expected a comma or )
          x <- c(1, 2                                     | :1: invalid R dump in x: the file ends too early
          x <- 'a~b                                       | :1: invalid R dump: a quote is never closed
          c(1, 2)                                         | :1: this value has no name
          x <- 1~x <- 2                                   | :2: x is given twice
          """)
  void aFaultNamesItsLineVariableAndIndex(String text, String message) {
    assertRefused(() -> read("d.R", text).integers("x", 2, 2), "d.R" + message);
  }

  @Test
  void deepNestingIsRefused() {
    assertRefused(() -> read("d.R", "x <- " + "c(".repeat(100_000)), "nested too deeply");
  }
}
