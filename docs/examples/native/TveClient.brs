' A client of the gateway, for Roku. Its requests block, so run it in a Task:
'
'   tve = TveClient("https://tve.example.tv", "EXAMPLE", { "flow": "second-screen" }, app)
'   while true
'       message = wait(tve.sendWhatIsDue(), port)
'       if message <> invalid then tve.press("play", { "resource": message.getData(), "signIn": true })
'   end while
'
' `device` is the body of POST /v1/devices. `app` has draw(snapshot), play(resource, mediaToken) and showError(error).
' Quote each key of a body: BrightScript puts a bare one in lower case.
function TveClient(gatewayUrl as string, requestorId as string, device as object, app as object) as object
    return {
        gatewayUrl: gatewayUrl
        requestorId: requestorId
        device: device
        app: app
        registry: CreateObject("roRegistrySection", "tve")
        state: ""
        due: { "route": "status", "body": {}, "afterMs": 0 }
        sinceDue: CreateObject("roTimespan")
        press: TveClient_press
        sendWhatIsDue: TveClient_sendWhatIsDue
        send: TveClient_send
        sendAsDevice: TveClient_sendAsDevice
        post: TveClient_post
    }
end function

' Gives the answer's result, which a query such as "guide" has.
function TveClient_press(route as string, body = {} as object) as dynamic
    answer = m.send(route, body)
    if answer.error <> invalid then m.app.showError(answer.error)
    return answer.result
end function

' Gives the time for wait(): the milliseconds until it should be called again, or 0 for never.
function TveClient_sendWhatIsDue() as integer
    while m.due <> invalid
        due = m.due
        ' A sign-in's end may be too far off for 32 bits, and asking early does no harm.
        if due["afterMs"] > 86400000 then due["afterMs"] = 86400000
        leftMs = due["afterMs"] - m.sinceDue.totalMilliseconds()
        if leftMs > 0 then return leftMs
        answer = m.send(due.route, due.body)
        if answer.state = invalid
            due["afterMs"] = answer["retryAfterMs"]
            m.sinceDue.mark()
        else if answer.error <> invalid and due.route <> "status"
            m.app.showError(answer.error)
        end if
    end while
    return 0
end function

function TveClient_send(route as string, body as object) as object
    answer = m.sendAsDevice(route, body)
    ' With the action "configuration", a proxy has dropped the secret, which is still good.
    if answer.error <> invalid and answer.error.code = "unknown_device" and answer.error.action <> "configuration"
        m.registry.delete("secret")
        m.state = ""
        answer = m.sendAsDevice(route, body)
    end if
    if answer.state <> invalid
        m.state = answer.state
        ' Asked first, since a missing key may give the array's own method of that name.
        m.due = invalid
        if answer.doesExist("next") then m.due = answer["next"]
        m.sinceDue.mark()
        m.app.draw(answer.snapshot)
    end if
    result = answer.result
    if type(result) = "roAssociativeArray" and result["mediaToken"] <> invalid
        m.app.play(result.resource, result["mediaToken"])
    end if
    return answer
end function

function TveClient_sendAsDevice(route as string, body as object) as object
    if not m.registry.exists("secret")
        made = m.post("devices", m.device)
        if made.secret = invalid then return made
        m.registry.write("secret", made.secret)
        m.registry.flush()
    end if
    body["state"] = m.state
    return m.post("requestors/" + m.requestorId + "/" + route, body)
end function

function TveClient_post(path as string, body as object) as object
    port = CreateObject("roMessagePort")
    request = CreateObject("roUrlTransfer")
    request.setMessagePort(port)
    request.setUrl(m.gatewayUrl + "/v1/" + path)
    request.setCertificatesFile("common:/certs/ca-bundle.crt")
    request.retainBodyOnError(true)
    request.addHeader("Content-Type", "application/json")
    if m.registry.exists("secret") then request.addHeader("Authorization", "Bearer " + m.registry.read("secret"))

    answer = invalid
    retryAfterMs = 3000
    event = invalid
    ' Longer than the gateway's own deadline for an answer.
    if request.asyncPostFromString(FormatJson(body)) then event = wait(90000, port)
    ' What does not begin so is a load balancer's error page, or a hotel's login page.
    if type(event) = "roUrlEvent" and Left(event.getString(), 1) = "{"
        answer = ParseJson(event.getString())
        seconds = event.getResponseHeaders()["retry-after"]
        if seconds <> invalid and seconds.toInt() > 0 then retryAfterMs = 1000 * seconds.toInt()
    end if
    if answer = invalid
        answer = { "error": { "code": "network_error", "message": "The gateway gave no answer.", "action": "retry" } }
    end if
    answer["retryAfterMs"] = retryAfterMs
    return answer
end function
