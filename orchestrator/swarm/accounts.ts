import { randomBytes } from 'node:crypto';
import { type Channel, marketChannel, siteChannel } from '../../protocol/subjects.js';
import { DSO_ID } from '../input/scenario/consistency.js';
import type { Roles } from './roles.js';

/** How long every broker waits for a login. Its own default is too short when many parties connect at once. */
export const LOGIN_SECONDS = 30;
export const LOGIN_SETTING = `authorization { timeout: ${LOGIN_SECONDS} }`;

/** A party's login at the broker, and the only subjects that it may use. */
export interface Account {
  user: string;
  password: string;
  permissions: { publish: string[]; subscribe: string[] };
}

type Permissions = Account['permissions'];

function asCaller(channel: Channel): Permissions {
  return { publish: [channel.all, channel.to('*')], subscribe: [channel.from('*')] };
}

function asAnswerer(channel: Channel, id: string): Permissions {
  return { publish: [channel.from(id)], subscribe: [channel.all, channel.to(id)] };
}

/** A fresh account for each party, by id. */
export function createAccounts(
  run: string,
  { vpps, pools, dataCenters, seats }: Roles,
): Map<string, Account> {
  const accounts = new Map<string, Account>();
  const add = (id: string, ...grants: Permissions[]): void => {
    accounts.set(id, {
      user: `${run}.${id}`,
      password: randomBytes(24).toString('hex'),
      permissions: {
        publish: grants.flatMap(({ publish }) => publish),
        subscribe: grants.flatMap(({ subscribe }) => subscribe),
      },
    });
  };
  const market = marketChannel(run);
  add(DSO_ID, asCaller(market));
  for (const { id, dataCenter } of vpps)
    add(id, asAnswerer(market, id), ...(dataCenter ? [asCaller(siteChannel(run, id))] : []));
  for (const { id } of [...pools, ...seats]) add(id, asAnswerer(market, id));
  for (const { id, host } of dataCenters) add(id, asAnswerer(siteChannel(run, host), id));
  return accounts;
}

/** Gives parties one login with the rights of them all. It suits a process that holds all their data anyway. */
export function shareAccount(accounts: Map<string, Account>, ids: readonly string[]): void {
  const members = ids.flatMap((id) => accounts.get(id) ?? []);
  const union = (right: keyof Permissions): string[] => [
    ...new Set(members.flatMap(({ permissions }) => permissions[right])),
  ];
  const shared = { ...members[0], permissions: { publish: union('publish'), subscribe: union('subscribe') } };
  for (const id of ids) accounts.set(id, shared);
}

export function newRunId(): string {
  return `run-${randomBytes(6).toString('hex')}`;
}

/** A run's entry in the `accounts` block of a nats-server configuration. Runs that share a broker share no subject. */
export function accountBlock(run: string, accounts: Iterable<Account>): string {
  const users = [...new Set(accounts)].map((account) => `    ${JSON.stringify(account)}`);
  return [`"${run}" {`, '  users: [', ...users, '  ]', '}', ''].join('\n');
}
