import { InputError, messageOf } from '../../../protocol/errors.js';
import { completeLines } from '../../common/files.js';
import { memberSchema, type MembersOn, type PoolConfig } from './config.js';

/** Reads a pool's members from its file, which must be whole. */
export function openMembers({ id, membersFile: file, size, days }: PoolConfig): MembersOn {
  const starts: number[] = [];
  let [lines, bytes] = [0, 0];
  try {
    for (const line of completeLines(file)) {
      if (lines++ % size === 0) starts.push(bytes);
      bytes += line.length;
    }
  } catch (error) {
    throw new InputError(`${id} cannot read its VPPs: ${messageOf(error)}`);
  }
  if (lines !== size * days.length)
    throw new InputError(`${file} has ${lines} lines, but ${id} needs ${size * days.length}. Copy it again`);
  return function* (day, skipped) {
    if (skipped === size) return;
    let place = 0;
    for (const line of completeLines(file, starts[day])) {
      if (place++ < skipped) continue;
      let member;
      try {
        member = memberSchema.parse(JSON.parse(line.toString()));
      } catch {
        throw new InputError(`${file}, line ${day * size + place}, is damaged. Copy it again`);
      }
      yield member;
      if (place === size) return;
    }
  };
}
