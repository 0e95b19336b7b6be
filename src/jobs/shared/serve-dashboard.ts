import type { Dashboard } from '../../dashboard/server.js';
import type { DashboardOptions } from '../../options/run-options.js';
import type { TopographyOptions } from '../../options/topography-options.js';
import type { Relief } from '../../physics/relief/relief.js';
import type { RunView } from '../../run/run-view.js';
import type { Hold } from '../../streams/holding.js';
import type { FrontEnd } from './front-end.js';
import { loadHeights } from './model/load-heights.js';

export async function serveDashboard(
  view: RunView,
  {
    host,
    port,
    token,
    basemap,
    topography: path,
  }: Omit<DashboardOptions, 'speed' | 'headless'> & TopographyOptions,
  { announce }: FrontEnd,
  hold: Hold,
  relief?: Relief,
): Promise<Dashboard> {
  const { startDashboard } = await import('../../dashboard/server.js');
  const topography = relief && { relief, heights: await loadHeights(relief, path) };
  const dashboard = await startDashboard(view, { host, port, token, basemap, topography });
  announce(hold(dashboard).url);
  return dashboard;
}
