// Makes the starter model: npm run spam:starter -- BLOG-COMMENTS.CSV COMMENT-SPAM.CSV PHP-NOTES.BZ2
import { writeFileSync } from "node:fs";
import { encodeModel } from "../../src/spam/classifier/model.ts";
import { STARTER_FILE } from "../../src/spam/classifier/starter.ts";
import { fitStarter } from "./fit.ts";
import { readMaterial } from "./sources.ts";

const { blogs, others } = await readMaterial(process.argv.slice(2));
const encoded = encodeModel(await fitStarter([...blogs, ...others]));
writeFileSync(STARTER_FILE, encoded);
console.log(`Wrote ${encoded.length} bytes to ${STARTER_FILE}.`);
