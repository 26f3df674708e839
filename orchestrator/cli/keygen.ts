import { makeKeyFile } from '../../agents/vpp/privacy/own-key.js';
import { printable } from '../report/terminal.js';

export function keygenCommand(file: string): void {
  console.log(makeKeyFile(file));
  console.error(
    printable(`Keep ${file} to yourself. Hand over only the line above, as your VPP's publicKey.`),
  );
}
