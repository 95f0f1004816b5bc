// Starts the page. The server owns the state and the figures; these modules carry them to and fro.
// Each folder imports only from those below it:
//   session/  the state, its history and the drag
//   widgets/  plots and sliders, which report what the visitor did and know no session
//   base/     requests and the DOM
import { element, libraries, until } from "./base/dom.mjs";
import { watchServer } from "./base/network.mjs";
import { listenToDevice } from "./session/device.mjs";
import { hold, interrupt, move, perform, retrace, toggle, togglePlay } from "./session/drag.mjs";
import { listenToHistory } from "./session/history.mjs";
import { listenToKeys } from "./session/keys.mjs";
import { follow, refresh, session, start } from "./session/session.mjs";
import { listenToSharing } from "./session/sharing.mjs";
import { closeModule, openModule, tellModule } from "./session/view_module.mjs";
import { listenToControls } from "./widgets/controls.mjs";
import { closePanels, loadPanels, openPanels } from "./widgets/panels.mjs";
import { drawDevice } from "./widgets/readouts.mjs";

await until(() => element("device") && libraries.Plotly);
await drawDevice();

listenToControls({ act: (action, source) => perform(action, { source }), toggle, move, hold, play: togglePlay });
listenToDevice((values) => perform({ do: "set", values }));
listenToHistory(() => {
  interrupt();
  follow();
});
element("undo").onclick = () => retrace(-1);
element("redo").onclick = () => retrace(1);
listenToKeys();
listenToSharing();
watchServer();

start({
  open() {
    openPanels({
      act(action) {
        const gesture = {};
        perform(action, { gesture });
        return () => retrace(-1, gesture);
      },
      refresh,
    });
    return openModule();
  },
  close() {
    closePanels();
    closeModule();
  },
  rest() {
    if (!session.signature) return;
    loadPanels(session.query, session.controls.focus);
    tellModule();
  },
});
