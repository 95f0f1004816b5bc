// Starts the page. The server owns the state and the figures; these modules carry them to and fro.
import { listenToControls, slid } from "./controls.mjs";
import { element, until } from "./dom.mjs";
import { listenToDrags } from "./drag.mjs";
import { watchServer } from "./network.mjs";
import { listenToKeys } from "./presentation.mjs";
import { drawDevice } from "./readouts.mjs";
import { act } from "./session.mjs";
import { listenToSharing } from "./sharing.mjs";

window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { floquet: { slid } });

await until(() => element("device") && window.Plotly);
await drawDevice();
listenToControls();
listenToDrags();
listenToKeys();
listenToSharing();
watchServer();
act(null);
