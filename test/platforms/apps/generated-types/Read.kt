// Reads each answer into the generated classes, as strictly as kotlinx.serialization would: an unknown field, a missing
// one, a value of another kind and a sealed class with no tag are all errors. Neither Debian nor conda-forge has that library.
import java.io.File
import kotlin.reflect.KClass
import kotlin.reflect.KType
import kotlin.reflect.full.createType
import kotlin.reflect.full.primaryConstructor
import org.json.JSONArray
import org.json.JSONObject

fun keysOf(json: JSONObject): List<String> = json.keys().asSequence().map { it.toString() }.toList()

fun readObject(json: JSONObject, kind: KClass<*>): Any {
    require(kind.isData) { "${kind.simpleName} is no data class" }
    val constructor = kind.primaryConstructor!!
    val arguments = keysOf(json).associate { name ->
        val parameter = requireNotNull(constructor.parameters.find { it.name == name }) { "$name is unknown" }
        parameter to read(json.get(name), parameter.type)
    }
    return constructor.callBy(arguments)
}

fun read(json: Any, type: KType): Any? {
    if (json == JSONObject.NULL) return null.also { require(type.isMarkedNullable) { "$type is null" } }
    val kind = type.classifier as KClass<*>
    val itemType = type.arguments.lastOrNull()?.type
    return when (kind) {
        Any::class -> json
        String::class -> json as String
        Boolean::class -> json as Boolean
        Double::class -> (json as Number).toDouble()
        Long::class -> (json as Number).toString().toLong()
        List::class -> (json as JSONArray).let { list -> List(list.length()) { read(list.get(it), itemType!!) } }
        Map::class -> keysOf(json as JSONObject).associateWith { read(json.get(it), itemType!!) }
        else -> kind.java.enumConstants?.single { "$it".equals(json as String, ignoreCase = true) }
            ?: readObject(json as JSONObject, kind)
    }
}

fun main() {
    val answers = JSONArray(File("answers.json").readText())
    for (answer in List(answers.length(), answers::getJSONObject)) {
        val schema = answer.getString("schema")
        val outcome = runCatching { read(answer.get("body"), Class.forName("quicktype.$schema").kotlin.createType()) }
        println(outcome.fold({ "read" }, { "$schema: $it" }))
    }
}
