import { once } from 'node:events';
import { watchFolder } from '../workflows/watch.js';
import { interruptibly } from './interruption.js';

export async function watchCommand(folder: string, flags: { port?: number }): Promise<void> {
  const { url, close } = await watchFolder(folder, flags);
  await interruptibly(async (signal) => {
    console.log(url);
    console.error('Open this address in a browser. Ctrl-C ends the page, and leaves the run alone.');
    await once(signal, 'abort');
  });
  close();
}
