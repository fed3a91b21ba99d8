import { Argument, type Command, Option } from "commander";
import { z } from "zod";
import { OPERATIONS } from "../../operations/all.ts";
import { type Operation, plainField } from "../../operations/operation.ts";
import { collect, wholeNumber } from "../arguments.ts";
import { DRY_RUN, type Invocation } from "../invocation.ts";

const FAMILIES = new Map([
  ["note", "add, change and moderate single notes"],
  ["page", "rename and merge pages"],
  ["user", "accounts, their sign-ins and their tokens"],
  ["group", "groups, and roles in them"],
  ["link", "relationships, memberships, and where notes are shown"],
]);

/** Gives each operation its command. */
export function operationCommands(program: Command, call: Invocation): void {
  for (const operation of OPERATIONS) {
    const command = commandFor(program, operation.name).description(operation.summary);
    const { args = [] } = operation;
    for (const name of args) command.addArgument(argumentFor(name, operation));
    for (const [name, field] of Object.entries(operation.fields)) {
      if (args.includes(name)) continue;
      for (const option of optionsFor(name, field)) command.addOption(option);
    }
    if (operation.writes) command.option(...DRY_RUN);
    command.action(async () => {
      const options = command.opts();
      const given = Object.fromEntries(
        args.map((name, index) => [name, command.processedArgs[index]]),
      );
      const { result, text } = await call.withMaster((master, caller) =>
        operation.perform(master, caller, { ...options, ...given }, { preview: options.dryRun }),
      );
      call.report(result, text, options);
    });
  }
}

function commandFor(program: Command, words: string): Command {
  const [family = "", verb] = words.split(" ");
  if (verb === undefined) return program.command(family);
  const known = program.commands.find((command) => command.name() === family);
  return (known ?? program.command(family).description(FAMILIES.get(family) ?? "")).command(verb);
}

function withParser<Input extends Argument | Option>(
  input: Input,
  field: z.ZodType | undefined,
): Input {
  const plain = field && plainField(field);
  if (plain instanceof z.ZodNumber) input.argParser(wholeNumber);
  if (plain instanceof z.ZodEnum) input.choices(plain.options.map(String));
  return input;
}

function argumentFor(name: string, { fields }: Operation): Argument {
  return withParser(new Argument(`<${name}>`, fields[name]?.description), fields[name]);
}

function optionsFor(name: string, field: z.ZodType): Option[] {
  const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const plain = plainField(field);
  if (plain instanceof z.ZodBoolean) {
    return [new Option(`--${flag}`, field.description), new Option(`--no-${flag}`, "the opposite")];
  }
  if (plain instanceof z.ZodArray) {
    return [
      new Option(`--${flag} <value>`, `${field.description}; repeat for more`).argParser(collect),
    ];
  }
  const option = new Option(`--${flag} <value>`, field.description).makeOptionMandatory(
    plain === field,
  );
  return [withParser(option, field)];
}
