// Reads presses from standard input, and prints what the client asks it to show.
import java.io.File
import org.json.JSONObject
import tve.TveClient

fun main(args: Array<String>) {
    val (gatewayUrl, secretPath) = args
    val file = File(secretPath)
    fun tell(name: String, value: Any) = println(JSONObject().put(name, value))

    val app = object : TveClient.App {
        override var secret: String?
            get() = if (file.exists()) file.readText() else null
            set(value) = if (value == null) check(file.delete()) else file.writeText(value)

        override fun draw(snapshot: JSONObject) = tell("snapshot", snapshot)

        override fun play(resource: String, mediaToken: String) =
            tell("play", JSONObject().put("resource", resource).put("mediaToken", mediaToken))

        override fun showError(error: JSONObject) = tell("error", error)
    }
    val device = JSONObject("""{"flow":"second-screen","deviceInfo":{"osName":"Android"}}""")
    TveClient(gatewayUrl, "EXAMPLE", device, app).use { client ->
        for (press in generateSequence(::readLine).map(::JSONObject)) {
            val body = press.getJSONObject("body")
            client.press(press.getString("route"), body.keys().asSequence().associate { "$it" to body.get("$it") })
        }
    }
}
