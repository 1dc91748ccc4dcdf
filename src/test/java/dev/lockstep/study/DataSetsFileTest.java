package dev.lockstep.study;

import static dev.lockstep.study.Studies.BRIEF;
import static dev.lockstep.study.Studies.MODEL;
import static dev.lockstep.study.Studies.observed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In the texts of files, ~ ends a line and ' is a double quote. */
class DataSetsFileTest {
  private static final List<String> EXPECTED =
      Studies.table(
          Studies.of(MODEL, BRIEF),
          Replicates.of(
              List.of(
                  Replicate.of("a", observed(1.125, -2))
                      .scenario("s")
                      .truth(DataSet.empty().with("mu", 0.5)),
                  Replicate.of("7", observed(3, 4, 0.25)).scenario("s"),
                  Replicate.of("c", observed(2.375)).scenario("t"))));

  @TempDir Path directory;

  private Path file(String text) throws IOException {
    return Files.writeString(directory.resolve("sets"), text.replace('~', '\n').replace('\'', '"'));
  }

  private List<Replicate> read(String text) throws IOException {
    List<Replicate> all = new ArrayList<>();
    try (Replicates.Cursor cursor = DataSetsFile.open(file(text), Optional.empty())) {
      for (Optional<Replicate> next = cursor.next(); next.isPresent(); next = cursor.next()) {
        all.add(next.get());
      }
    }
    return all;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'id':'a','scenario':'s','truth':{'mu':0.5},'N':2,'y':[1.125,-2]}~{'id':7,'scenario':'s','truth':{'mu':null},'N':3,'y':[3,4,0.25]}~{'id':['c'],'scenario':['t'],'truth':{'mu':NA},'N':1,'y':2.375}",
        "[~ {'id':'a','note':'}]\\'{',~'scenario':'s','truth.mu':0.5,'N':2,'y':[1.125,-2]},~{'id':7,'scenario':'s','truth.mu':null,'N':3,'y':[3,4,0.25]},{'id':'c','scenario':'t','truth':null,'N':1,'y':[2.375]}~]~",
        "[{'id':['a'],'scenario':['s'],'truth':{'mu':[0.5]},'N':[2],'y':[1.125,-2]},{'id':[7],'scenario':['s'],'truth':{'mu':['NA']},'N':[3],'y':[3,4,0.25]},{'id':['c'],'scenario':['t'],'truth':{'mu':{}},'N':[1],'y':[2.375]}]",
        "{~ 'id':'a','scenario':'s','truth':[{'mu':0.5}],'data':[{'y':1.125},{'y':-2}]~}~{~ 'id':7,'scenario':'s','data':{'N':3,'y':[3,4,0.25]}~}~{'id':'c','scenario':'t','data':[{'y':2.375}]}",
        "[[{'id':'a','scenario':'s','truth.mu':0.5,'y':1.125},{'id':'a','scenario':'s','truth.mu':0.5,'y':-2}],[{'id':7,'scenario':'s','y':3},{'id':7,'scenario':'s','y':4},{'id':7,'scenario':'s','y':0.25}],[{'id':'c','scenario':'t','y':2.375}]]",
        "'','id','scenario','truth.mu','y'~'1','a','s',0.5,1.125~'2','a','s',0.5,-2~'3','7','s',NA,3~'4','7','s',NA,4~'5','7','s',NA,0.25~'6','c','t',NA,2.375",
        "A title~y;Data set;Scenario;truth_mu;N;name~1,125;a;s;0,5;2;x~3;7;s;;3;x~-2;a;s;;;x~4;7;s;;;x~y;Data set;Scenario;truth_mu;N;name~2,375;c;t;;1;x~0,25;7;s;;;x~"
      })
  void everyFormGivesTheSameFits(String text) throws IOException {
    assertThat(Studies.table(Studies.of(MODEL, BRIEF), Replicates.read(file(text))))
        .isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [{'y':1},~{'y':~[1,2},~{'y':3}]   | 3 | sets:3: invalid JSON in y
          [{'y':1},~{'y:2~},~{'y':3}]       | 3 | sets:2: invalid JSON
          [{'y':1},~null,~{'y':3}]          | 3 | sets:2: "null" stands where a data set should
          [{'y':1},~{'y':[1,                | 2 | sets:2: the data set that starts here runs to the end
          [{'y':1},~                        | 2 | sets:2: the file ends before the ]
          [{'y':1}]~[{'y':1}]               | 2 | sets:2: more text follows
          {'y':1}~{'id':{'0':1},'y':{'0':2}} | 2 | sets:2: each member of this object is an object
          {'y':1}~{'a':[{'y':1}],'b':[{'y':2}]} | 2 | sets:2: each member of this object is an object
          """)
  void aBadItemFailsAlone(String text, int count, String message) throws IOException {
    List<Replicate> all = read(text);
    assertThat(all).hasSize(count).filteredOn(each -> each.fault != null).hasSize(1);
    assertThat(all.get(1).fault).contains(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          trial,y~1,2         | sets:1: the header "trial, y" has no column id; name the column
          sim,id,y~1,1,2      | sets:1: the columns "sim, id" could each be the id
          id,y~1,2~,3         | sets:3: this row's id is empty
          id,y~1,2~1          | sets:3: this row has 1 cell
          id,y~1,2~Total,2    | sets:3: the row "Total" looks like a summary
          """)
  void aTableWhoseRowsHaveNoSureOwnerIsRefused(String text, String message) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void anIdThatTheModelReadsIsNotGuessedToBeTheDataSets() throws IOException {
    Study study = Studies.of(MODEL.replace("vector[N] y;", "vector[N] y; array[N] int id;"), BRIEF);
    Path file = file("trial,id,y~1,1,0.5~1,2,1~2,1,NA~2,2,3");
    assertThat(Studies.table(study, Replicates.read(file)).get(2))
        .contains("failed", "taken for the id");
    List<String> table = Studies.table(study, Replicates.read(file, "trial"));
    assertThat(table.get(1)).startsWith("1,mu,");
    assertThat(table.get(2)).startsWith("2,,failed").contains("sets:4: y[1] is missing");
  }

  @Test
  void idsThatOnlySeemToDifferMakeOneDataSet() throws IOException {
    assertThat(read("id,y~é b,1~e\u0301\u00A0b,2~3,1~3.0,2~3.10,1~3.1,1"))
        .extracting(each -> each.id + ":" + each.data.shape("y")[0])
        .containsExactly("é b:2", "3:2", "3.10:1", "3.1:1");
  }

  @Test
  void aCommentAboveAnArrayIsOneError() {
    assertThatThrownBy(() -> read("// sets~[~{'y':1}~]"))
        .hasMessageEndingWith("sets:1: JSON has no comments");
  }

  @Test
  void anIdMayComeAgainInAnotherScenario() throws IOException {
    assertThat(read("scenario,id,y~s,1,1~t,1,2~s,1,3"))
        .extracting(each -> each.scenario + each.id + each.data.shape("y")[0])
        .containsExactly("s12", "t11");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id,truth.b.2,truth.b[1],y~1,5,,0",
        "id,Truth.b.2,y~1,NA,0~1,5,0~1,NA,0",
        "{'truth':{'b':[null,5]}}",
        "{'truth':{'b':null,'b[2]':5}}"
      })
  void aTruthMayBeKnownInPart(String text) throws IOException {
    assertThat(Variable.lookUp(List.of("b[1]", "b[2]"), read(text).get(0).truth))
        .containsExactly(Double.NaN, 5);
  }

  @Test
  void aCheckpointKnowsAValueThatOnlyTheFirstRowGives() throws IOException {
    Identity identity = Identity.of(read("id,y,s~1,1,2~1,3,").get(0));
    assertThat(identity.isOf(read("id,y,s~1,1,2~1,3,").get(0), true)).isTrue();
    assertThat(identity.isOf(read("id,y,s~1,1,5~1,3,").get(0), true)).isFalse();
  }

  @Test
  void anEarlierCheckpointStillKnowsADataSetWithAMissingTruth() throws IOException {
    Replicate present = read("{'truth':{'mu':null},'y':1}").get(0);
    Replicate past = present.truth(DataSet.parseJson("truth", "{\"mu\":null}"));
    assertThat(Identity.of(past).isOf(present, true)).isTrue();
  }
}
