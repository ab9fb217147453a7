// A node for netknit's lab. Check it with:  netknit lab handshake -- java Node.java
//
// One process plays every node. So keep nothing in a static field: what a node must
// remember goes in "memory". To debug, print as usual: it goes to standard error.

import java.io.*;
import java.util.*;

class Node {
    /**
     * The reply to one event. An event has "me", "state", "edges", "memory", "disk", "from" and "message".
     * The first message of a step goes to u: {"type": "introduce", "step": 7, "partner": 5}.
     *
     * A reply may have a new "state", "edges" (the whole list), "memory" and "disk", and "send", a list of:
     *     object("to", 5, "message", anything)
     *     object("to", me, "after", 3, "message", anything)        a timer; List.of(1, 20) is a random time
     *     object("to", "observer", "message", object("type", "done", "step", 7))        ends a step
     *
     * JSON is a Map, a List, a String, an Integer, a Double, a Boolean or null. The keys of a Map come back as text.
     */
    static Map<String, Object> handle(Map<String, Object> event) {
        Map<String, Object> message = get(event, "message");
        Map<String, Object> reply = object();
        // Your handshake goes here. For instance:  int step = get(message, "step");
        return reply;
    }

    /** Two states and an edge, which is 0 or 1. */
    record Triple(String a, String b, int edge) {}

    static final Map<Triple, Triple> RULES = new HashMap<>();

    /** u's new state, v's new state and the new edge. u is the node that was introduced. */
    static Triple delta(String a, String b, int edge) {
        Triple before = new Triple(a, b, edge);
        return RULES.getOrDefault(before, before);
    }

    /** A JSON object, from its names and values in turn. Unlike Map.of, it keeps their order and can be changed. */
    static Map<String, Object> object(Object... namesAndValues) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            object.put((String) namesAndValues[i], namesAndValues[i + 1]);
        }
        return object;
    }

    /** A field of an object, as the type that you assign it to. */
    @SuppressWarnings("unchecked")
    static <T> T get(Object object, String name) {
        return (T) ((Map<String, Object>) object).get(name);
    }

    // The rest reads events and writes replies. Java has no JSON library of its own.

    @SuppressWarnings("unchecked")
    public static void main(String[] arguments) throws IOException {
        BufferedReader events = new BufferedReader(new InputStreamReader(System.in));
        PrintStream replies = System.out;
        System.setOut(System.err);
        for (String line = events.readLine(); line != null; line = events.readLine()) {
            Map<String, Object> event = (Map<String, Object>) new JsonReader(line).value();
            List<List<Object>> rules = get(event, "rules");
            if (rules != null) {
                RULES.clear();
                for (List<Object> rule : rules) RULES.put(triple(rule, 0), triple(rule, 3));
            }
            replies.println(json(rules != null ? object() : handle(event)));
            replies.flush();
        }
    }

    static Triple triple(List<Object> rule, int first) {
        return new Triple((String) rule.get(first), (String) rule.get(first + 1), (Integer) rule.get(first + 2));
    }

    static String json(Object value) {
        if (value instanceof Map<?, ?> object) {
            StringJoiner fields = new StringJoiner(",", "{", "}");
            object.forEach((name, field) -> fields.add(json(String.valueOf(name)) + ":" + json(field)));
            return fields.toString();
        }
        if (value instanceof Collection<?> list) {
            StringJoiner items = new StringJoiner(",", "[", "]");
            list.forEach(item -> items.add(json(item)));
            return items.toString();
        }
        if (value instanceof String text) {
            StringBuilder quoted = new StringBuilder("\"");
            for (char letter : text.toCharArray()) {
                boolean isPlain = letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\';
                quoted.append(isPlain ? letter : String.format("\\u%04x", (int) letter));
            }
            return quoted + "\"";
        }
        if (value == null || value instanceof Number || value instanceof Boolean) return String.valueOf(value);
        throw new IllegalArgumentException("JSON has no " + value.getClass().getSimpleName() + ". Use a Map or a List");
    }

    /** Reads the lab's lines. Their texts have no escapes but those that `json` and the lab write. */
    static class JsonReader {
        private final String line;
        private int place = 0;

        JsonReader(String line) {
            this.line = line;
        }

        /** The next letter that matters. */
        private char peek() {
            while (" ,:".indexOf(line.charAt(place)) >= 0) place++;
            return line.charAt(place);
        }

        Object value() {
            char first = peek();
            if (first == '"') return text();
            if (first != '{' && first != '[') return word();
            place++;
            Map<String, Object> object = object();
            List<Object> list = new ArrayList<>();
            while (peek() != '}' && peek() != ']') {
                if (first == '{') object.put(text(), value());
                else list.add(value());
            }
            place++;
            return first == '{' ? object : list;
        }

        private String text() {
            StringBuilder text = new StringBuilder();
            for (place++; line.charAt(place) != '"'; place++) {
                char letter = line.charAt(place);
                if (letter == '\\') {
                    letter = line.charAt(++place);
                    if (letter == 'u') {
                        letter = (char) Integer.parseInt(line.substring(place + 1, place + 5), 16);
                        place += 4;
                    }
                }
                text.append(letter);
            }
            place++;
            return text.toString();
        }

        private Object word() {
            int start = place;
            while (" ,]}".indexOf(line.charAt(place)) < 0) place++;
            String word = line.substring(start, place);
            if (word.equals("null")) return null;
            if (word.equals("true") || word.equals("false")) return Boolean.valueOf(word);
            double number = Double.parseDouble(word);
            if (number == (int) number && !word.contains(".")) return (int) number;
            return number;
        }
    }
}
