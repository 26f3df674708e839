import { createRequire } from 'node:module';
import { Argument, Command, Option } from 'commander';
import { METHOD_NAMES } from '../../agents/dso/game.js';
import { OBJECTIVE_NAMES } from '../../agents/dso/objectives/list.js';
import { LIMITS } from '../../protocol/limits.js';
import { EXTRAS } from '../input/scenario/extras.js';
import {
  addGameFlags,
  addPeriodFlags,
  addRunFlags,
  addSwarmFlags,
  byPath,
  detailOption,
  identifier,
  listOf,
  oneOf,
  positiveNumber,
  seedNumber,
  share,
  timeLimit,
  wholeNumber,
} from './options.js';

const { version } = createRequire(import.meta.url)('../../../package.json') as { version: string };

const SCENARIO = 'a YAML or JSON file, or - for stdin';

/** Loads a command's code only when it is used, so that an agent's process stays small and starts quickly. */
function lazily<Args extends unknown[]>(
  load: () => Promise<(...args: Args) => unknown>,
): (...args: Args) => Promise<void> {
  return async (...args) => void (await (await load())(...args));
}

export function createProgram(): Command {
  const program = new Command('stackelgrid')
    .description('Electricity pricing between a DSO and virtual power plants, played over NATS')
    .version(version)
    .exitOverride();

  addRunFlags(program.command('run'))
    .description('play the baseline, the search and uncertain wind on a swarm')
    .argument('[scenario]', `${SCENARIO} (default: the paper's case)`)
    .action(lazily(async () => (await import('./run.js')).runCommand));

  addRunFlags(program.command('sweep'))
    .description('play a run for every combination of some settings, and gather their figures')
    .argument('<scenario>', SCENARIO)
    .option(
      '--vary <path=values>',
      'a setting and its values: A,B,C or a range FROM..TO or FROM..TO:STEP, as in vpps.vpp2.storage.capacity=2..8:2; repeatable',
      byPath,
    )
    .option(
      '--seeds <n>',
      "how many seeds, counted up from the scenario's (default: 1)",
      wholeNumber(1, LIMITS.points),
    )
    .option('--jobs <n>', 'runs to play at once (default: one per core)', wholeNumber(1, 1024))
    .action(lazily(async () => (await import('./sweep.js')).sweepCommand));

  addRunFlags(program.command('equilibrium'))
    .description("let VPPs take their best markups in turn, and see how much of the DSO's gain is left")
    .argument('<scenario>', SCENARIO)
    .requiredOption(
      '--markups <list>',
      'what a player chooses from besides 0, as in 0,0.05,0.1,0.2',
      listOf(share),
    )
    .option(
      '--players <list>',
      'the VPPs that may shade, in turn (default: the five with the largest baseline trades)',
      listOf(String),
    )
    .option(
      '--seeds <n>',
      "how many seeds, counted up from the scenario's (default: 3)",
      wholeNumber(1, LIMITS.points),
    )
    .option('--jobs <n>', 'runs to play at once (default: one per core)', wholeNumber(1, 1024))
    .action(lazily(async () => (await import('./equilibrium.js')).equilibriumCommand));

  program
    .command('watch')
    .description(
      'serve a live page of a run, a backtest, a sweep, an equilibrium or a deployed DSO on loopback',
    )
    .argument('<dir>')
    .option('--port <n>', 'the port to serve on (default: a free one)', wholeNumber(0, 65535))
    .action(lazily(async () => (await import('./watch.js')).watchCommand));

  addPeriodFlags(addSwarmFlags(program.command('evaluate')))
    .description('play one tariff or one sheet on a swarm')
    .argument('<scenario>', SCENARIO)
    .option('--sheet <file>', "a sheet in YAML or JSON, such as a run's sheet.json")
    .option('--resume', 'continue what --out holds')
    .option('--tariff <file>', "JSON with buyPrice, sellPrice and windIncentive, or a run's result.json")
    .action(lazily(async () => (await import('./run.js')).evaluateCommand));

  addPeriodFlags(program.command('validate'))
    .description('check a scenario, on its day or on each day of a period')
    .argument('<scenario>', SCENARIO)
    .option('--print', 'write it as JSON, with defaults and every series as numbers')
    .action(lazily(async () => (await import('./validate.js')).validateCommand));

  program
    .command('bound')
    .description('find the optimum of a DSO that knows everything, and an upper bound on its objective')
    .argument('<scenario>', SCENARIO)
    .addOption(new Option('--objective <name>', "replace the scenario's objective").choices(OBJECTIVE_NAMES))
    .option('--seconds <n>', 'time limit (default: 60)', timeLimit)
    .action(lazily(async () => (await import('./bound.js')).boundCommand));

  program
    .command('generate')
    .description('write a varied, feasible scenario as JSON')
    .requiredOption('--vpps <n>', 'how many VPPs', wholeNumber(1, LIMITS.vpps))
    .option(
      '--data-centers <n>',
      'how many of them host a data center (default: 0)',
      wholeNumber(0, LIMITS.singleVpps),
    )
    .option('--seed <n>', 'picks the day and the fleet (default: 1)', seedNumber)
    .option('--devices <list>', `also give the VPPs these: ${EXTRAS.join(', ')}`, listOf(oneOf(EXTRAS)))
    .option('--table <dir>', 'write it into this folder, with its VPPs as the rows of a table')
    .action(lazily(async () => (await import('./generate.js')).generateCommand));

  addGameFlags(addPeriodFlags(program.command('deploy')))
    .description('split a scenario into private folders, for docker compose, several machines or Slurm')
    .argument('<scenario>', SCENARIO)
    .requiredOption('--out <dir>', 'a new or empty folder')
    .addOption(detailOption())
    .option('--slurm', 'write a batch script for a Slurm cluster')
    .option(
      '--hosts <n>',
      'machines that share the VPPs (default: one each; with --slurm, one per 1,000 and at least 2)',
      wholeNumber(1, LIMITS.vpps),
    )
    .option(
      '--nats <urls>',
      'where machines reach the broker; several, comma-separated, make a cluster (default: loopback)',
    )
    .option('--tls-cert <file>', 'a PEM certificate that names every broker; turns TLS on')
    .option('--tls-key <file>', 'its private key')
    .option('--tls-ca <file>', 'the authority that signed it (default: the certificate itself)')
    .option('--run-id <id>', "this run's name in NATS subjects (default: random)", identifier)
    .option('--deadline <seconds>', 'how long a party may stay away (default: 60)', positiveNumber)
    .action(lazily(async () => (await import('./deploy.js')).deployCommand));

  program
    .command('keygen')
    .description("make a VPP's own key for the private modes, and print its public half")
    .argument('<file>', 'a new file for the private half; an agent looks for ID.key')
    .action(lazily(async () => (await import('./keygen.js')).keygenCommand));

  program
    .command('report')
    .description("write the result and the report again from a run's files")
    .argument('<dir>')
    .option('--private <folders...>', "also take the parties' private files from below these folders")
    .option('--out <dir>', 'merge into this new folder, and leave <dir> alone')
    .addOption(detailOption())
    .action(lazily(async () => (await import('./report.js')).reportCommand));

  program
    .command('audit')
    .description('estimate what the DSO could infer from a run, and score that against the scenario')
    .argument('<dir>')
    .requiredOption('--scenario <file>', 'the truth, used only for scoring')
    .action(lazily(async () => (await import('./audit.js')).auditCommand));

  program
    .command('study')
    .description('compare privacy modes over fleet sizes and seeds: revenue kept against what leaked')
    .argument('[scenario]', 'a fleet to study (default: generated ones)')
    .option('--out <dir>', 'folder for the results (default: a new one under runs/)')
    .option('--force', 'replace earlier results in that folder')
    .option(
      '--vpps <list>',
      'sizes of generated fleets (default: 5,30)',
      listOf(wholeNumber(2, LIMITS.singleVpps)),
    )
    .addOption(
      new Option('--epsilons <list>', 'for noisy mode')
        .argParser(listOf(positiveNumber))
        .default([8, 1000], '8,1000'),
    )
    .option('--seeds <n>', 'how many seeds', wholeNumber(1, 1000), 3)
    .option('--rounds <n>', 'most rounds per game', wholeNumber(1, LIMITS.rounds), 40)
    .option('--clip <mw>', "noisy mode: the limit on the root mean square of a VPP's trades", positiveNumber)
    .addOption(new Option('--method <name>', 'how tariffs are searched').choices(METHOD_NAMES))
    .action(lazily(async () => (await import('./study.js')).studyCommand));

  program
    .command('powerflow')
    .description("solve a network's AC power flow")
    .argument('<file>', 'MATPOWER .m or pandapower .json')
    .action(lazily(async () => (await import('./power-flow.js')).powerFlowCommand));

  program
    .command('init')
    .description('write a commented scenario with sample tables to edit')
    .argument('[dir]', 'a folder for them', '.')
    .action(lazily(async () => (await import('./init.js')).initCommand));

  program
    .command('agent')
    .description('run agents on their own')
    .addArgument(new Argument('<role>').choices(['dso', 'vpp', 'pool', 'data-center']))
    .requiredOption('--config <files...>', 'one file per party, or folders of them')
    .option('--nats <urls>', "replace the configuration's broker addresses")
    .option('--keys <dir>', "the folder with the VPPs' own keys (default: that of each configuration)")
    .option('--no-report', 'the DSO writes only its journals, which "stackelgrid report" can merge later')
    .option('--no-tls', "ignore the configuration's TLS, on a private network")
    .action(lazily(async () => (await import('./agent.js')).agentCommand));

  program
    .command('broker-path')
    .description('print the path of the nats-server that run would start, fetching it if need be')
    .action(async () => {
      const { findNatsServer } = await import('../swarm/broker-binary.js');
      // A deployment's start.sh asks from within the broker's folder.
      console.log(await findNatsServer(undefined, console.error, 'nats.conf'));
    });

  for (const command of program.commands) {
    const hasDate = ['run', 'sweep', 'equilibrium', 'evaluate', 'validate', 'bound', 'deploy'].includes(
      command.name(),
    );
    // It knows these only to say why it refuses them.
    if (command.name() === 'equilibrium')
      for (const option of command.options) if (option.long?.startsWith('--bound')) option.hideHelp();
    if (
      (hasDate && command.name() !== 'deploy') ||
      ['report', 'audit', 'study', 'powerflow'].includes(command.name())
    )
      command.option('--json', 'write the result as JSON');
    if (hasDate) command.option('--date <date>', "replace the scenario's date");
    if (hasDate || ['audit', 'study'].includes(command.name()))
      command.option(
        '--set <path=value>',
        'replace a setting, as in vpps.vpp2.storage.capacity=4 or vpps.*.load.times=1.1; repeatable',
        byPath,
      );
  }
  return program;
}
