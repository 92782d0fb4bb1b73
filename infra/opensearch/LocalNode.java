import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.opensearch.common.settings.Settings;
import org.opensearch.node.InternalSettingsPreparer;
import org.opensearch.node.Node;
import org.opensearch.node.NodeValidationException;
import org.opensearch.transport.Netty4Plugin;

/** One OpenSearch node on loopback. Each argument is a setting, as NAME=VALUE. */
public final class LocalNode extends Node {
  private LocalNode(Settings settings) {
    super(
        InternalSettingsPreparer.prepareEnvironment(settings, Map.of(), null, () -> "node"),
        List.of(Netty4Plugin.class),
        true);
  }

  /** Runs until the process is ended. */
  public static void main(String[] arguments) throws NodeValidationException, InterruptedException {
    Settings.Builder settings = Settings.builder();
    for (String argument : arguments) {
      String[] pair = argument.split("=", 2);
      if (pair.length != 2) {
        throw new IllegalArgumentException("expected NAME=VALUE, not " + argument);
      }
      settings.put(pair[0], pair[1]);
    }
    new LocalNode(settings.put("network.host", "127.0.0.1").build()).start();
    new CountDownLatch(1).await();
  }
}
