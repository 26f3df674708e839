import type { Feeder } from '../../../agents/dso/network/feeder.js';
import { InputError } from '../../../protocol/errors.js';
import { readInputFile } from '../files/document.js';
import { decodeText } from '../files/text.js';
import { readMatpower } from './matpower.js';
import { readPandapower } from './pandapower.js';

/** Reads a MATPOWER `.m` or a pandapower `.json` file. */
export function readFeeder(file: string): Feeder {
  const read = /\.m$/i.test(file) ? readMatpower : /\.json$/i.test(file) ? readPandapower : undefined;
  if (!read)
    throw new InputError(
      `${file} is neither a MATPOWER .m nor a pandapower .json file. Save the network as one of those`,
    );
  const { text } = decodeText(readInputFile(file));
  try {
    return read(text);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  }
}
