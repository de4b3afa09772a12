// A client of the gateway, for Android or any JVM. It needs only org.json, which Android has built in.
package tve

import java.io.IOException
import java.net.HttpURLConnection
import java.net.URI
import java.util.concurrent.ScheduledFuture
import java.util.concurrent.ScheduledThreadPoolExecutor
import java.util.concurrent.TimeUnit
import org.json.JSONException
import org.json.JSONObject

/**
 * It launches at once. Each of [app]'s functions is called on the client's one thread.
 *
 * @param device The body of `POST /v1/devices`: `flow`, `deviceInfo` and perhaps `deviceId`.
 */
class TveClient(
    private val gatewayUrl: String,
    private val requestorId: String,
    private val device: JSONObject,
    private val app: App,
) : AutoCloseable {
    interface App {
        /** The device's secret. Keep it across launches, and out of backups. */
        var secret: String?

        fun draw(snapshot: JSONObject)

        fun play(resource: String, mediaToken: String)

        /** A press was refused or got no answer, or the play that waited for a login was refused. */
        fun showError(error: JSONObject)
    }

    private class Answer(val body: JSONObject, val retryAfterMs: Long = 3000) {
        val error: JSONObject? = body.optJSONObject("error")
    }

    private val thread = ScheduledThreadPoolExecutor(1).apply { removeOnCancelPolicy = true }
    private var state = ""
    private var next: ScheduledFuture<*>? = null

    init {
        thread.execute { sendLater("status", JSONObject(), 0) }
    }

    /** Such as `press("play", mapOf("resource" to "news", "signIn" to true))`. [onResult] is for queries, as `guide`. */
    fun press(route: String, body: Map<String, Any> = emptyMap(), onResult: (Any) -> Unit = {}) = thread.execute {
        val answer = send(route, JSONObject(body))
        answer.error?.let(app::showError)
        answer.body.opt("result")?.let(onResult)
    }

    override fun close() {
        thread.shutdownNow()
    }

    private fun sendLater(route: String, body: JSONObject, afterMs: Long) {
        val sendNext = Runnable {
            val answer = send(route, body)
            if (!answer.body.has("state")) sendLater(route, body, answer.retryAfterMs)
            else if (route != "status") answer.error?.let(app::showError)
        }
        next = thread.schedule(sendNext, afterMs, TimeUnit.MILLISECONDS)
    }

    private fun send(route: String, body: JSONObject): Answer {
        var answer = sendAsDevice(route, body)
        // With the action `configuration`, a proxy has dropped the secret, which is still good.
        if (answer.error?.run { optString("code") == "unknown_device" && optString("action") != "configuration" } == true) {
            app.secret = null
            state = ""
            answer = sendAsDevice(route, body)
        }
        if (thread.isShutdown) return Answer(JSONObject())
        if (answer.body.has("state")) {
            state = answer.body.getString("state")
            next?.cancel(false)
            answer.body.optJSONObject("next")?.run {
                sendLater(getString("route"), getJSONObject("body"), getLong("afterMs"))
            }
            app.draw(answer.body.getJSONObject("snapshot"))
        }
        answer.body.optJSONObject("result")?.run {
            if (has("mediaToken")) app.play(getString("resource"), getString("mediaToken"))
        }
        return answer
    }

    private fun sendAsDevice(route: String, body: JSONObject): Answer {
        if (app.secret == null) {
            val made = post("devices", device)
            if (!made.body.has("secret")) return made
            app.secret = made.body.getString("secret")
        }
        return post("requestors/$requestorId/$route", body.put("state", state))
    }

    private fun post(path: String, body: JSONObject): Answer = try {
        (URI("$gatewayUrl/v1/$path").toURL().openConnection() as HttpURLConnection).run {
            connectTimeout = 10_000
            // Longer than the gateway's own deadline for an answer.
            readTimeout = 90_000
            doOutput = true
            setRequestProperty("Content-Type", "application/json")
            app.secret?.let { setRequestProperty("Authorization", "Bearer $it") }
            outputStream.use { it.write(body.toString().toByteArray()) }
            val text = (if (responseCode < 400) inputStream else errorStream)?.use { it.readBytes().decodeToString() }
            Answer(JSONObject(text ?: ""), 1000 * (getHeaderField("Retry-After")?.toLongOrNull() ?: 3))
        }
    } catch (_: IOException) {
        noAnswer()
    } catch (_: JSONException) {
        // A load balancer's error page, or a hotel's login page.
        noAnswer()
    }

    private fun noAnswer() = Answer(
        JSONObject("""{"error":{"code":"network_error","message":"The gateway gave no answer.","action":"retry"}}"""),
    )
}
