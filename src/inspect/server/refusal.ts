/** Why a device's request was not taken. The message goes back to the device. */
export class Refusal extends Error {
  constructor(
    readonly status: 400 | 401 | 409 | 413 | 429,
    message: string,
  ) {
    super(message)
  }
}
