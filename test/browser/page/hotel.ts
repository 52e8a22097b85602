import { createAppliance } from '../../support/appliance.js';
import { QUIET, runGateway } from '../../support/gateway.js';
import { startPeer } from '../../support/peer.js';

export const SHEET = `upstream,number,name,group,card,channel,destination,notes
main-house,1,Welcome to the Hotel,House,0,0,239.1.1.1:1234,
main-house,2,Channel One,General,0,1,239.1.1.2:1234,
main-house,3,News 24,News,0,2,239.1.1.3:1234,
main-house,4,Südwest Regional,General,0,3,239.1.1.4:1234,
main-house,5,Cinema Classics,Films,1,0,239.1.1.5:1234,The card expires in May
spa,6,Calm Waters,Music,0,0,239.1.2.1:1234,
spa,7,Kids Corner,Children,2,1,239.1.2.2:1234,
`;

/** Two appliances, with one channel that is refused and one change that waits. */
export async function runHotel() {
  const upstream = async () => ({ url: (await startPeer(createAppliance().handle)).url, ...QUIET });
  const gateway = await runGateway({ upstreams: { 'main-house': await upstream(), spa: await upstream() } });
  for (const sheet of [SHEET, SHEET.replace('News 24,News,0,2', 'World Report,News,0,8')])
    await gateway.post('/upstreams/-/lineup', sheet, { 'content-type': 'text/csv' });
  return { gateway, address: `${gateway.url}/upstreams/-/lineup.html` };
}
