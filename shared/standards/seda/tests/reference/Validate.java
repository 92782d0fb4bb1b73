import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import javax.xml.XMLConstants;
import javax.xml.transform.Source;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.Validator;
import org.xml.sax.SAXException;

/**
 * Validates documents with the JDK's Xerces, which unlike xmllint can load Vitam's schemas.
 * Arguments: this folder, and a file of "schema TAB document" lines. Prints "ok" or the fault for each.
 */
public class Validate {
    public static void main(String[] arguments) throws Exception {
        Map<String, Validator> validators = new HashMap<>();
        for (String line : Files.readAllLines(Path.of(arguments[1]))) {
            String[] paths = line.split("\t");
            if (!validators.containsKey(paths[0])) {
                validators.put(paths[0], load(arguments[0], paths[0]));
            }
            try {
                validators.get(paths[0]).validate(new StreamSource(new File(paths[1])));
                System.out.println("ok");
            } catch (SAXException | java.io.CharConversionException fault) {
                System.out.println(fault.toString().replaceAll("\\s", " "));
            }
        }
    }

    static Validator load(String folder, String schema) throws SAXException {
        SchemaFactory factory = SchemaFactory.newDefaultInstance();
        // Vitam's wildcards overlap named elements; as in XSD 1.1, the named element wins.
        factory.setFeature("http://apache.org/xml/features/validation/schema-full-checking", false);
        factory.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "file");
        Source[] sources = {
            new StreamSource(new File(folder, "xml.xsd")),
            new StreamSource(new File(folder, "xlink.xsd")),
            new StreamSource(new File(schema)),
        };
        Validator validator = factory.newSchema(sources).newValidator();
        validator.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
        return validator;
    }
}
