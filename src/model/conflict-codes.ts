/** Every kind of conflict, with its cause and the usual way out. The codes are a public contract. */
export const CONFLICT_CODES = {
  "abstract-member": [
    "The inner object would lack a member that its class leaves abstract.",
    "Give the parent the field first, with `pull-up`.",
  ],
  "argument-binding": ["A call would give a parameter another value.", "Change that call by hand."],
  arguments: ["The code uses `arguments`, which would be another function's.", "Use a rest parameter."],
  "assigned-local": [
    "A branch hands back more than one value.",
    "Have it assign one local, or use `switch-to-visitor`.",
  ],
  "assigns-import": [
    "Moved code assigns a variable that it could only import.",
    "Keep it in its file, or assign through a function.",
  ],
  await: ["A promise would be awaited that is not today.", "Await it, or move the other awaits out."],
  "broken-claim": ["The edit would not do what it is meant to.", "Make the change by hand, and report it."],
  "class-expression": ["A class expression cannot be abstract.", "Make it a declaration."],
  "class-type": ["A type names the class's constructor, which would change.", "Write the signature in its place."],
  "construction-order": [
    "One constructor cannot be written into another.",
    "Pass each argument by itself, and return at the end.",
  ],
  "declared-later": ["A branch uses a variable that may not exist yet at the call.", "Declare it before the switch."],
  decorator: ["A decorator would see another class, member or parameter.", "Leave what it decorates where it is."],
  "detached-method": ["A method is used without its object.", "Call it on an instance, in an arrow function."],
  "different-parents": [
    "No one base fits between the classes and their parents.",
    "Use `extract-mixin`, or leave a class out.",
  ],
  encoding: ["A file to edit is not valid UTF-8 or UTF-16.", "Save it as UTF-8."],
  "evaluated-once": ["The tested expression would be evaluated less often.", "Store it in a constant, and test that."],
  "evaluation-count": ["Code with effects would run more often, or less.", "Store its value in a constant."],
  "evaluation-order": ["Arguments with effects would run in another order.", "Store them in constants."],
  forwarder: ["A forwarder would not pass a call on as it is.", "Leave the member where it is."],
  "hidden-constructor": [
    "A mixin cannot take a class whose constructor is not public.",
    "Make it public, and the class abstract.",
  ],
  "hidden-in-mixin": [
    "A class needs a member that a mixin's declared type cannot show.",
    "Make the member public, or leave it out.",
  ],
  "hidden-member": [
    "A class would gain, lose or run another member of that name.",
    "Give it an override of its own, or rename one.",
  ],
  "hidden-positions": [
    "A spread, `arguments` or an overload hides which value stands where.",
    "Write the arguments out one by one.",
  ],
  "import-meta": ["`import.meta` would describe another file.", "Read it into a constant."],
  indexed: ["An instance is indexed as an array.", "Use a method, such as `at`."],
  "inherited-static": [
    "An inherited static works on the class that it is reached through.",
    "Give the class its own, or name the parent.",
  ],
  initialization: [
    "Construction would run other steps, or run them in a harmful order.",
    "Leave the field, or untangle the constructor.",
  ],
  instanceof: ["A test of an object's class would answer differently.", "Change the test, or keep the class."],
  instantiated: ["A class that would become abstract, or go, is constructed.", "Construct a subclass there."],
  "isolated-declarations": ["`isolatedDeclarations` forbids extending a call.", "Use `extract-abstract-base`."],
  jump: ["A `break` or `continue` skips statements after the switch.", "Move those into the branches that reach them."],
  "load-cycle": [
    "Something would be used, as a module loads, before it exists.",
    "Put the new code in another file, with `--file`.",
  ],
  "load-order": [
    "A module's own code would run at another time, or not at all.",
    "Import that module where its effect is needed.",
  ],
  "loose-types": ["A branch compiles only through a type that the switch loosens.", "Give the branch exact types."],
  "members-differ": [
    "The classes' members of one name are not the same.",
    "Make them the same, or leave the member out.",
  ],
  "merged-declaration": ["A namespace, interface or static block belongs to the class.", "Move it out of the class."],
  "missing-member": ["A class lacks a member that it would need.", "Give it one, or move the member with its code."],
  "missing-receiver": [
    "The object that a method would move to may be missing.",
    "Make it required, with `change-signature`.",
  ],
  "mixed-destructuring": ["One pattern takes members that would be in two objects.", "Read them one by one."],
  "must-be-parent": ["The object has to be a real array, error or element.", "Keep the inheritance."],
  "name-capture": ["A name would come to mean another declaration.", "Rename one of the two."],
  "name-taken": ["The name is in use, or would hide one that is.", "Give another, with `--name`."],
  narrowing: ["Code after the switch relies on what its tests narrowed.", "Move it into the branches that reach it."],
  "needs-subclass": ["Code that would move up needs `this` to be the subclass.", "Leave the member out."],
  "new-compile-error": ["Only the final type check caught it.", "See the edit with `--force`, and mend that line."],
  "not-a-constant": [
    "A case is compared with a value that names no one type.",
    "Compare with a literal, an enum member or a constant.",
  ],
  "not-a-module": ["A script cannot import from a new file.", "Keep the new declaration in the same file."],
  "not-an-addition": [
    "An override does more than add to the base's method.",
    "Have it call `super` first or last, with its own arguments.",
  ],
  "not-editable": [
    "The edit needs a library, declaration or generated file, or types in JavaScript.",
    "Leave that code out, or change it by hand.",
  ],
  "not-our-classes": ["The switch is not over classes that can be given a method.", "Use `switch-to-visitor`."],
  "not-this": ["A self parameter is used where `this` is no type.", "Give that place another type."],
  "out-of-reach": [
    "Moved code needs a name that its new place cannot have.",
    "Declare that at the top level, and export it.",
  ],
  overloads: ["Overloads disagree on where the new receiver stands.", "Make them one signature."],
  "own-properties": [
    "Code lists, copies or serializes properties that would change.",
    "Leave the fields, or change that code.",
  ],
  "package-boundary": [
    "A package would import one that it does not depend on.",
    "Choose a package that both can use, with `--file`.",
  ],
  "patched-method": ["Code replaces a method that would become a forwarder.", "Keep the inheritance."],
  "plain-object": ["A value passes for an instance without being one.", "Create it with `new`."],
  presence: ["Code tests whether an object has a member that it would gain or lose.", "Change that test."],
  "private-member": [
    "A branch uses a member that another class cannot reach.",
    "Make it public, or use `switch-to-visitor`.",
  ],
  "private-name": [
    "Code would be parted from a `#private` member that it uses.",
    "Move them together, or add a public member.",
  ],
  "readonly-field": [
    "A branch assigns a field that only a constructor may.",
    "Assign locals, and set the fields after the switch.",
  ],
  "related-classes": ["One of the classes extends another.", "Leave the subclass out."],
  "shared-field": [
    "A subclass only redeclares a field, and would no longer get its value.",
    "Leave the field, or assign it in the constructor.",
  ],
  "shared-local": ["A closure shares a local that a method would get a copy of.", "Use `switch-to-visitor`."],
  "sibling-clash": ["A sibling class has another member of that name.", "Rename one of the two."],
  "static-state": [
    "A static would be shared, split or reached through another class.",
    "Leave the static in its class.",
  ],
  "still-used": ["What is to go is used.", "Remove that use."],
  "subject-changes": [
    "The value that would become `this` may change meanwhile.",
    "Store it in a constant, and use that.",
  ],
  "super-binding": ["`super` would reach another member.", "Move the code that it needs into a protected method."],
  template: ["A template uses a member that would no longer be there.", "Leave the member, or change the template."],
  "this-binding": ["`this` would mean another object.", "Use an arrow function, or a constant."],
  "this-escapes": [
    "The parent hands `this` to code that would get the inner object.",
    "Have that code use the variable that holds the instance.",
  ],
  "type-parameter": ["Moved code needs a type parameter that its new place lacks.", "Add one there."],
  "unknown-parent": ["A parent cannot be resolved, so its members are unknown.", "Install the project's dependencies."],
  "unnameable-type": ["A type cannot be named where it is needed.", "Annotate with a type that is exported."],
  upcast: ["An instance is used as its parent.", "Have that code take an interface."],
  "used-as-value": [
    "A class or a method is handed on to code that the edit cannot follow.",
    "Wrap it in a function that calls it.",
  ],
  "used-on-parent": ["A member is used on a class that would lose it.", "Push it down to that class too."],
  "wider-value": [
    "A value is given that the new type parameter would not admit.",
    "Have it come in through a parameter.",
  ],
  yield: [
    "A branch yields, which a function of its own could not.",
    "Collect the values, and yield them after the switch.",
  ],
} as const;

export type ConflictCode = keyof typeof CONFLICT_CODES;
