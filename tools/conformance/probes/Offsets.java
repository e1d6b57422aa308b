import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.TimeZone;

/** Prints the offset at each epoch second that is given; with none, every zone's changes to 2100. */
public class Offsets {
  public static void main(String[] seconds) {
    StringBuilder out = new StringBuilder();
    for (String second : seconds) {
      out.append(TimeZone.getDefault().getOffset(Long.parseLong(second) * 1000) / 1000).append(' ');
    }
    if (seconds.length == 0) {
      for (String name : ZoneId.getAvailableZoneIds()) {
        ZoneRules rules = ZoneId.of(name).getRules();
        Instant at = Instant.parse("1800-01-01T00:00:00Z");
        out.append(name).append(' ').append(rules.getOffset(at).getTotalSeconds());
        for (ZoneOffsetTransition next; (next = rules.nextTransition(at)) != null; ) {
          at = next.getInstant();
          if (at.getEpochSecond() >= 4102444800L) break;
          out.append(' ').append(at.getEpochSecond()).append(' ').append(next.getOffsetAfter().getTotalSeconds());
        }
        out.append('\n');
      }
    }
    System.out.println(out);
  }
}
