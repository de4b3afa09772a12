' Fetches presses from the test's server, and prints what the client asks it to show.
sub Main(launch as object)
    app = {
        draw: sub(snapshot as object)
            print FormatJson({ "snapshot": snapshot })
        end sub
        play: sub(resource as string, mediaToken as string)
            print FormatJson({ "play": { "resource": resource, "mediaToken": mediaToken } })
        end sub
        showError: sub(error as object)
            ' The simulator's FormatJson does not escape a quotation mark.
            error.delete("message")
            if error.details <> invalid then error.details = error.details.replace(Chr(34), "'")
            print FormatJson({ "error": error })
        end sub
    }
    device = { "flow": "second-screen", "deviceInfo": { "osName": "Roku OS" } }
    tve = TveClient(launch.origin, "EXAMPLE", device, app)
    remote = CreateObject("roUrlTransfer")
    remote.setUrl(launch.origin + "/press")
    while true
        tve.sendWhatIsDue()
        press = remote.getToString()
        if press <> ""
            press = ParseJson(press)
            tve.press(press.route, press.body)
        end if
    end while
end sub
