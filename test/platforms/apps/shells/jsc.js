// Evaluates each line of the input, as a JSContext's host calls `evaluateScript`. A JSContext lacks the shell's extras.
for (const name of ['setTimeout', 'atob', 'btoa']) delete globalThis[name]
for (let line; (line = readline());) {
  globalThis.eval(line)
  drainMicrotasks()
}
