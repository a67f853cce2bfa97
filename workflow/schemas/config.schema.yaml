$schema: https://json-schema.org/draft/2020-12/schema
description: An experiment. Each solver checks the names and ranges of its own parameters.
type: object
additionalProperties: false
required: [instances, seeds, solvers]
properties:
  format: {const: 1}
  name: {$ref: "#/$defs/label"}
  instances:
    type: array
    minItems: 1
    items:
      type: [string, object]
      minLength: 1
      additionalProperties: false
      required: [file]
      properties:
        file: {type: string}
        name: {type: string}
        best_known: {$ref: "#/$defs/positive"}
        capacity: {$ref: "#/$defs/positive"}
        vehicles: {type: integer, minimum: 1}
        max_duration: {$ref: "#/$defs/positive"}
        max_distance: {$ref: "#/$defs/positive"}
        service_time: {type: number, minimum: 0}
        speed: {$ref: "#/$defs/positive"}
        matrix: {type: string}
        round: {type: boolean}
        decimal: {enum: [point, comma]}
  seeds: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 0}}
  solvers: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/label"}}
  iterations: {$ref: "#/$defs/iterations"}
  time_limit: {$ref: "#/$defs/seconds"}
  vdba: {type: [object, "null"]}
  sisr: {type: [object, "null"]}
  pyvrp: {type: [object, "null"]}
  per_instance:
    type: [object, "null"]
    additionalProperties:
      type: object
      properties:
        iterations: {$ref: "#/$defs/iterations"}
  variants:
    type: [object, "null"]
    propertyNames: {$ref: "#/$defs/label"}
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        solver: {enum: [vdba, sisr, pyvrp]}
        parameters: {type: object}
        iterations: {$ref: "#/$defs/iterations"}
        time_limit: {$ref: "#/$defs/seconds"}
        command: {type: [string, array], minLength: 1, minItems: 1, items: {type: [string, number]}}
        timeout: {$ref: "#/$defs/seconds"}
  gaps_against: {enum: [paper, best_known]}
  baselines: {type: [array, "null"], uniqueItems: true, items: {type: string}}
  baseline_files: {type: [array, "null"], uniqueItems: true, items: {type: string}}
  significance: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}

$defs:
  label:
    type: string
    pattern: '^\w[\w.+-]*$'
    description: a name of letters, digits, dots and hyphens
  positive: {type: number, exclusiveMinimum: 0}
  iterations: {type: [integer, "null"], minimum: 1, maximum: 1000000000000000}
  seconds: {type: [number, "null"], minimum: 0.001, maximum: 1000000000}
