// Starts the page. The server owns the state and the figures; these modules carry them to and fro.
import { listenToControls } from "./controls.mjs";
import { element, until } from "./dom.mjs";
import { watchServer } from "./network.mjs";
import { listenToKeys } from "./presentation.mjs";
import { drawDevice } from "./readouts.mjs";
import { act } from "./session.mjs";
import { listenToSharing } from "./sharing.mjs";

await until(() => element("device") && window.Plotly);
await drawDevice();
listenToControls();
listenToKeys();
listenToSharing();
watchServer();
act(null);
