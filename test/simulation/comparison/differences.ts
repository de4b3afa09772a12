/** The differences that lie in there being a gateway. Each is a row of the table in docs/gateway/apps.md. */
const DIFFERENCES = {}

export const excuseFor = (difference, [device, remote], step) =>
  Object.keys(DIFFERENCES).find((why) => DIFFERENCES[why]({ ...difference, device, remote, step }))
