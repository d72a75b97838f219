// The ids of a diagram's elements. The console's page imports this file too, so it uses nothing of Node's.

/** The id of a state, whether it is drawn as a node or as a group. */
export function stateAnchor(name: string): string {
  return anchorOf('state', name);
}

/** The id of a component that a stored packet can stand at. `state` is `null` in a flow, and `index` counts its invocations. */
export function componentAnchor(state: string | null, index: number, storedName: string): string {
  return anchorOf('component', state ?? '', String(index), storedName);
}

function anchorOf(...parts: string[]): string {
  // encodeURIComponent would throw on a lone surrogate.
  return parts.map((part) => encodeURIComponent(part.replace(/\p{Cs}/gu, '\ufffd'))).join('/');
}
