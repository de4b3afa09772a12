const listsFetched = ({ clients }) =>
  clients.flatMap(({ requests }) => requests).filter(({ endpoint }) => endpoint === 'configuration').length

/** The differences that lie in there being a gateway. Each is a row of the table in docs/gateway/apps.md. */
const DIFFERENCES = {
  'A remote tab learns at its next call what a tab of another requestor has done to its sign-in.': ({ remote, path }) =>
    path[0] === 'app 1' && remote.apps[1].snapshot.profile && remote.apps[0].requestor !== remote.apps[1].requestor,
  "A gateway's provider list has an age of its own, which shows once the list has changed.": ({ device, remote }) =>
    (device.hasDelisted || device.closedProviders.length > 0) && listsFetched(device) !== listsFetched(remote),
  "A gateway's clock ends a login that a sleeping device still shows the page of.": ({ device }) =>
    device.sleptMs > 0 &&
    device.storage.records.some(
      ({ kind, url, expiresAt }) =>
        kind === 'login' && expiresAt <= device.deviceNow() && device.apps.some(({ snapshot }) => snapshot.url === url),
    ),
  'With no network, a remote client knows the last sign-in, and no login, provider list or record of a play.': ({
    device,
    remote,
    path,
  }) =>
    remote.isCutOff &&
    (device.storage.records.some(({ kind }) => kind === 'login') ||
      device.apps.some(({ snapshot }) => snapshot.providers || snapshot.error) ||
      path.some((name) => ['getMetadata', 'getSelectedProvider', 'resumeAuthorization'].includes(name))),
}

export const excuseFor = (difference, [device, remote], step) =>
  Object.keys(DIFFERENCES).find((why) => DIFFERENCES[why]({ ...difference, device, remote, step }))
