// The Data view. Each step shows the one analysis, and changes it through data/analysis.mjs.
/** @import { Page } from "./session/view_module.mjs" */
import { listeners, now, showWork, tell } from "./data/analysis.mjs";
import { startDevice } from "./data/device.mjs";
import { showFiles, startFiles } from "./data/files.mjs";
import { showFit, startFit } from "./data/fit.mjs";
import { showLooks, startLooks } from "./data/looks.mjs";
import { showPlots, startPlots, stopPlots } from "./data/plots.mjs";
import { showRoles } from "./data/roles.mjs";
import { showSliders } from "./data/sliders.mjs";

/** @param {Page} page */
export function mount(page) {
  for (const start of [startDevice, startFiles, startLooks, startPlots, startFit]) start(page);
  for (const show of [showFiles, showRoles, showSliders, showFit, showLooks, showPlots, showWork]) listeners.add(show);
  page.onState((query) => {
    now.query = query;
    tell();
  });
  return () => {
    listeners.clear();
    stopPlots();
  };
}
