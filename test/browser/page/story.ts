import { expect } from 'vitest';
import { projectPath, scratchFolder } from '../../support/files.js';
import { freePort } from '../../support/ports.js';
import { startProcess, whenListening } from '../../support/processes.js';
import { rowsXml, workbookParts, zip } from '../../support/workbooks.js';
import { openLineup } from './operator.js';

const HEADER = ['Upstream', 'Number', 'Name', 'Card', 'Channel', 'Destination'];
const NEWS = ['house', 1, 'News', 0, 1, '239.1.1.1:1234'];
const SPORT = ['house', 1, 'Sport', 0, 41, '239.1.1.1:1234'];
const FILMS = ['house', 2, 'Films', 0, 2, '239.1.1.2:1234'];
const SHOP = ['house', 3, 'Shop', 1, 3, '239.1.1.3:1234'];
const MUSIC = ['second', 4, 'Música', 1, 4, '239.1.2.1:1234'];

const workbook = (...rows) => zip(workbookParts({ Channels: rowsXml([HEADER, ...rows]) }));

/** Python's server, with the vendor's method and no other. */
async function startAppliance(port) {
  const started = startProcess('python3', [
    projectPath('test/interop/servers/one-method-server.py'),
    String(port),
  ]);
  await started.waitFor(/ready/);
  return {
    streams: () =>
      started.stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line).slice(0, 5)),
    switchOff: () => started.child.kill('SIGKILL') && started.exited,
  };
}

/** A year of a site's line-up, with nothing but the page and the config file. `cli` is the gateway's main.js. */
export async function walkTheStory(cli) {
  const ports = [await freePort(), await freePort(), await freePort()];
  const before = await Promise.all(ports.slice(0, 2).map(startAppliance));
  const folder = scratchFolder();
  const configure = (others) =>
    folder.write('gateway.yaml', {
      upstreams: { house: { url: `http://127.0.0.1:${ports[0]}` }, ...others },
    });
  const file = configure({ second: { url: `http://127.0.0.1:${ports[1]}` } });
  const env = { GATEWAY_PORT: '0', npm_lifecycle_event: 'start' };
  const gateway = await whenListening(
    startProcess(process.execPath, [cli, 'serve', '--config', file], { env }),
  );
  const [, address] = await gateway.waitFor(/The page: +(\S+)\n/);
  const { page, dialog, main, press, shows, drop, finish, group, row, errors, requests } =
    await openLineup(address);

  await shows(main, /house Reachable.*second Reachable.*No channels yet/);
  await drop('site.xlsx', workbook(NEWS, FILMS, SHOP, MUSIC));
  await shows(group('New'), /New 4 News.*Música 239.1.2.1:1234 on second/);
  expect(before.flatMap(({ streams }) => streams())).toEqual([]);
  await press('Apply');
  await finish(/4 channels created/);

  // News gives way to Sport, and Shop goes.
  await drop('site.xlsx', workbook(SPORT, FILMS, MUSIC));
  await shows(group('Replaced'), /Name: News → Sport Channel: 1 → 41/);
  await shows(group('Not in the file'), /Shop/);
  await dialog.getByLabel('prune').check();
  await press('Apply');
  await shows(group('To stop'), /Stop these on the appliance itself.* Shop 239.1.1.3:1234/);
  await finish(/1 channel needs attention/);
  await shows(row('239.1.1.1:1234'), /News wanted: Sport.* 1 wanted: 41.*Change waiting/);
  await shows(
    page.getByRole('region', { name: 'Needs attention' }),
    /A change is waiting for.*News.*Stop the old streams on house.*may still be running.*Shop/,
  );

  // The second appliance gets a name, and then another address.
  configure({ spa: { url: `http://127.0.0.1:${ports[1]}` } });
  gateway.child.kill('SIGHUP');
  await shows(row('Música'), /spa.*Accepted/);
  await Promise.all(before.map(({ switchOff }) => switchOff()));
  configure({ spa: { url: `http://localhost:${ports[2]}` } });
  gateway.child.kill('SIGHUP');
  await shows(main, /house Not reachable.*spa Not reachable/);

  const [house, spa] = await Promise.all([ports[0], ports[2]].map(startAppliance));
  await press('Restore');
  await press('Restore');
  await finish(/^Done. 3 channels created.$/);
  await press('Open the list');
  await press('Tick off Shop');
  await finish(/Nothing is left to stop/);
  await shows(main, /^Nothing needs attention. Last confirmed at /);
  expect(house.streams()).toEqual([
    ['127.0.0.1', 0, 41, '239.1.1.1', 1234],
    ['127.0.0.1', 0, 2, '239.1.1.2', 1234],
  ]);
  expect(spa.streams()).toEqual([['localhost', 1, 4, '239.1.2.1', 1234]]);

  await press('History');
  await shows(
    dialog,
    /Ticked off.*Restored Films.*Changed Sport.*Forgotten Shop.*Created 3 channels on house/,
  );
  await press('Close');
  await press('Playlist');
  const playlist = await (await fetch(await dialog.getByLabel('Playlist address').inputValue())).text();
  expect(playlist.match(/(?<=,)[^,\n]+\nudp.*/g)).toEqual([
    'Sport\nudp://@239.1.1.1:1234',
    'Films\nudp://@239.1.1.2:1234',
    'Música\nudp://@239.1.2.1:1234',
  ]);
  expect(await main.innerText()).not.toMatch(/on air/i);
  expect(errors).toEqual([]);
  expect(requests.filter((url) => !url.startsWith(gateway.url))).toEqual([]);
}
