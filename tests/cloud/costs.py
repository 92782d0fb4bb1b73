"""What counted requests would cost on AWS. Every number here is an input: change it to yours."""

import collections

# In US dollars, for one of each.
PRICES = {
    "S3 writes and listings": 0.005 / 1000,
    "S3 reads": 0.0004 / 1000,
    "DynamoDB write units": 0.625 / 1e6,
    "DynamoDB read units": 0.125 / 1e6,
    "State transitions": 0.025 / 1000,
    "Lambda invocations": 0.20 / 1e6,
    "SQS requests": 0.40 / 1e6,
}
BILLED_AS = {
    "S3:GetObject": "S3 reads",
    "S3:HeadObject": "S3 reads",
    "S3:HeadBucket": "S3 reads",
    "S3:DeleteObjects": "S3 deletions",
    "DynamoDB:WriteUnits": "DynamoDB write units",
    "DynamoDB:ReadUnits": "DynamoDB read units",
    "StepFunctions:Transitions": "State transitions",
    "Lambda:Invoke": "Lambda invocations",
}
OTHERWISE_BILLED_AS = {
    "S3": "S3 writes and listings",
    "DynamoDB": "DynamoDB requests",
    "SQS": "SQS requests",
    "SFN": "Step Functions requests",
    "OpenSearch": "OpenSearch requests",
}


def by_kind(usage):
    kinds = collections.Counter()
    for name, count in usage.items():
        kinds[BILLED_AS.get(name) or OTHERWISE_BILLED_AS[name.split(":")[0]]] += count
    return kinds


def dollars(kinds):
    return sum(count * PRICES.get(kind, 0) for kind, count in kinds.items())
