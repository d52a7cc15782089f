// The maker of each subject's `save`.
import { type Content, extensionOf, writeAtomically } from "../../../lib/io/files.ts";
import { isResult, type Value } from "../../../lib/base/value.ts";
import { arg } from "../../runtime/argument.ts";
import {
  type Arguments,
  type Bound,
  type Call,
  type Command,
  command,
} from "../../runtime/command.ts";
import { checkExtension, type Described, PICTURES, rescue } from "./files.ts";

const SAVE_ARGUMENTS = {
  file: arg.path("File to write; the format follows its extension").positional().required(),
  clobber: arg.boolean("Whether to replace an existing file").default(false),
};

/** Gives the contents of a file in one format. */
export type Encoder<Input, Args extends Arguments> = (
  input: Input,
  args: Bound<Args>,
  host: Call["host"],
) => Content | Promise<Content>;

/** Declares `save` for one kind of input, with an encoder for each extension. */
export function saveCommand<
  Input extends Value,
  const Args extends Arguments = Record<never, never>,
>(
  { args, formats, ...described }: Described & {
    readonly input: string | readonly string[];
    readonly args?: Args;
    readonly formats: Readonly<Record<string, Encoder<Input, Args>>>;
  },
): Command {
  return command({
    ...described,
    name: "save",
    output: "same",
    isQuiet: true,
    args: { ...SAVE_ARGUMENTS, ...args } as typeof SAVE_ARGUMENTS,
    check({ file }) {
      const hint = PICTURES.includes(extensionOf(file))
        ? `For a picture, use plot ${file}`
        : undefined;
      checkExtension(file, Object.keys(formats), hint);
    },
    async run(input: Input, { args, host }) {
      const encoded = (extension: string): Content | Promise<Content> =>
        formats[extension](input, args as unknown as Bound<Args>, host);
      let content: Content | undefined;
      try {
        content = await encoded(extensionOf(args.file));
        writeAtomically(args.file, content, args);
      } catch (error) {
        // A value that this format cannot hold is kept as JSON, if it took long to make.
        const isCostly = isResult(input) && ["fit", "posterior"].includes(input.kind);
        if (content === undefined && !(isCostly && formats.json)) throw error;
        const extension = content === undefined ? "json" : extensionOf(args.file);
        throw await rescue(error, args.file, extension, encoded);
      }
      host.note(`Wrote ${args.file}`);
      return input;
    },
  });
}
