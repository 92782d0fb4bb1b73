AWSTemplateFormatVersion: "2010-09-09"
Description: What each of Chartrier's functions may do.

# The ARNs of the resources in template.yaml, and some of its parameters
Parameters:
  Inbox: {Type: String}
  Staging: {Type: String}
  Store: {Type: String}
  Outbox: {Type: String}
  Records: {Type: String}
  Search: {Type: String}
  Arrivals: {Type: String}
  Finished: {Type: String}
  Operations: {Type: String}
  Executions: {Type: String}
  Rebuilds: {Type: String}
  Token: {Type: String}
  ProviderSecretArn: {Type: String}
  SealSecret: {Type: String}
  Logs: {Type: String}
  Replicas: {Type: String}
  SchemeBucket: {Type: String}
  ObjectLockDays: {Type: String}
  SubnetIds: {Type: String}

Conditions:
  WithProviderSecret: !Not [!Equals [!Ref ProviderSecretArn, ""]]
  SignedSearch: !Not [!Equals [!Ref Search, ""]]
  InNetwork: !Not [!Equals [!Ref SubnetIds, ""]]
  Replicated: !Not [!Equals [!Ref Replicas, ""]]
  WithSchemes: !Not [!Equals [!Ref SchemeBucket, ""]]
  Locked: !Not [!Equals [!Ref ObjectLockDays, "0"]]

Resources:
  # Rights, which each role picks from
  Work:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Effect: Allow, Action: [logs:CreateLogStream, logs:PutLogEvents], Resource: !Ref Logs}
          - {Effect: Allow, Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:BatchWriteItem],
             Resource: !Ref Records}
          - {Effect: Allow, Action: [s3:ListBucket, s3:GetObject, s3:PutObject], Resource: [!Ref Staging, !Sub "${Staging}/*"]}
          - !If
            - WithSchemes
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "arn:${AWS::Partition}:s3:::${SchemeBucket}/*"}
            - !Ref AWS::NoValue
          - !If
            - InNetwork
            - {Effect: Allow, Resource: "*", Action: [ec2:CreateNetworkInterface, ec2:DeleteNetworkInterface, ec2:DescribeNetworkInterfaces,
               ec2:DescribeSubnets, ec2:AssignPrivateIpAddresses, ec2:UnassignPrivateIpAddresses]}
            - !Ref AWS::NoValue
  ReadInbox:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Effect: Allow, Action: [s3:ListBucket, s3:GetObject, s3:GetObjectVersion], Resource: [!Ref Inbox, !Sub "${Inbox}/*"]}
  ReadStore:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Effect: Allow, Action: [s3:ListBucket, s3:GetObject], Resource: [!Ref Store, !Sub "${Store}/*"]}
          - !If [Replicated, {Effect: Allow, Action: [s3:ListBucket], Resource: !Split [",", !Ref Replicas]}, !Ref AWS::NoValue]
          - !If
            - Replicated
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Split [",", !Join ["", [!Join ["/*,", !Split [",", !Ref Replicas]], "/*"]]]}
            - !Ref AWS::NoValue
  WriteStore:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Effect: Allow, Action: [s3:PutObject], Resource: !Sub "${Store}/*"}
          - !If
            - Replicated
            - {Effect: Allow, Action: [s3:PutObject], Resource: !Split [",", !Join ["", [!Join ["/*,", !Split [",", !Ref Replicas]], "/*"]]]}
            - !Ref AWS::NoValue
  # Whoever commits may have to finish or roll back the operation before its own.
  Conclude:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Effect: Allow, Action: [s3:ListBucketVersions, s3:DeleteObject, s3:DeleteObjectVersion], Resource: [!Ref Store, !Sub "${Store}/*"]}
          - !If [Replicated, {Effect: Allow, Action: [s3:ListBucketVersions], Resource: !Split [",", !Ref Replicas]}, !Ref AWS::NoValue]
          - !If
            - Replicated
            - {Effect: Allow, Action: [s3:DeleteObject, s3:DeleteObjectVersion, s3:BypassGovernanceRetention],
               Resource: !Split [",", !Join ["", [!Join ["/*,", !Split [",", !Ref Replicas]], "/*"]]]}
            - !Ref AWS::NoValue
          - !If [Locked, {Effect: Allow, Action: [s3:BypassGovernanceRetention], Resource: !Sub "${Store}/*"}, !Ref AWS::NoValue]
          - {Effect: Allow, Action: [s3:ListBucketVersions, s3:DeleteObject], Resource: [!Ref Staging, !Sub "${Staging}/*"]}
          - {Effect: Allow, Action: [s3:ListBucketVersions, s3:DeleteObject, s3:DeleteObjectVersion], Resource: [!Ref Inbox, !Sub "${Inbox}/*"]}
          - {Effect: Allow, Action: [s3:PutObject], Resource: !Sub "${Outbox}/*"}
          - {Effect: Allow, Action: [sqs:SendMessage], Resource: !Ref Finished}
  UseSearch:
    Type: AWS::IAM::ManagedPolicy
    Condition: SignedSearch
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [es:ESHttpPost, es:ESHttpPut]
            Resource: !Sub "${Search}/*"
  StartRuns:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Effect: Allow, Action: [states:StartExecution], Resource: !Ref Operations}
          - {Effect: Allow, Action: [states:DescribeExecution], Resource: !Ref Executions}
  # Seals
  Prove:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Effect: Allow, Action: [secretsmanager:GetSecretValue], Resource: !Ref SealSecret}

  # One role for each function
  IntakeRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadInbox, !Ref ReadStore, !Ref StartRuns, !If [SignedSearch, !Ref UseSearch, !Ref AWS::NoValue]]
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - {Effect: Allow, Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:GetQueueAttributes], Resource: !Ref Arrivals}
              - {Effect: Allow, Action: [s3:PutObject], Resource: !Sub "${Store}/format.json"}
              - !If
                - Replicated
                - {Effect: Allow, Action: [s3:PutObject], Resource: !Split [",", !Join ["", [!Join ["/format.json,", !Split [",", !Ref Replicas]], "/format.json"]]]}
                - !Ref AWS::NoValue
  AdvanceRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadStore, !Ref Conclude, !Ref StartRuns, !If [SignedSearch, !Ref UseSearch, !Ref AWS::NoValue]]
  ContainerRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadInbox]
  ManifestRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadInbox, !Ref ReadStore, !If [SignedSearch, !Ref UseSearch, !Ref AWS::NoValue]]
  DigestRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadInbox, !Ref ReadStore]
  PlacementRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadStore, !Ref WriteStore]
  IndexingRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadStore, !If [SignedSearch, !Ref UseSearch, !Ref AWS::NoValue]]
  ReplyRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadInbox, !Ref ReadStore, !Ref WriteStore, !Ref Conclude, !Ref StartRuns,
                          !If [SignedSearch, !Ref UseSearch, !Ref AWS::NoValue]]
  JobRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadStore, !Ref WriteStore, !Ref Conclude, !Ref StartRuns, !Ref Prove,
                          !If [SignedSearch, !Ref UseSearch, !Ref AWS::NoValue]]
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              # A verification looks for stray records.
              - {Effect: Allow, Action: [dynamodb:Scan], Resource: !Ref Records}
  # Griffins read untrusted files, so their function writes nothing but its results.
  GriffinRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadStore]
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - {Effect: Deny, Action: [dynamodb:PutItem, dynamodb:BatchWriteItem], Resource: !Ref Records}
  ApiRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadInbox, !Ref ReadStore, !Ref WriteStore, !Ref Conclude, !Ref StartRuns, !Ref Prove,
                          !If [SignedSearch, !Ref UseSearch, !Ref AWS::NoValue]]
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - {Effect: Allow, Action: [secretsmanager:GetSecretValue], Resource: !Ref Token}
              - !If
                - WithProviderSecret
                - {Effect: Allow, Action: [secretsmanager:GetSecretValue], Resource: !Ref ProviderSecretArn}
                - !Ref AWS::NoValue
              - {Effect: Allow, Action: [s3:ListMultipartUploadParts], Resource: !Sub "${Staging}/*"}
  MaintenanceRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadInbox, !Ref ReadStore, !Ref WriteStore, !Ref Conclude, !Ref StartRuns, !Ref Prove,
                          !If [SignedSearch, !Ref UseSearch, !Ref AWS::NoValue]]
  RebuildRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: {Statement: [{Effect: Allow, Action: sts:AssumeRole, Principal: {Service: lambda.amazonaws.com}}]}
      ManagedPolicyArns: [!Ref Work, !Ref ReadStore, !Ref WriteStore, !Ref Conclude, !Ref StartRuns,
                          !If [SignedSearch, !Ref UseSearch, !Ref AWS::NoValue]]
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - {Effect: Allow, Action: [states:ListExecutions], Resource: [!Ref Operations, !Ref Rebuilds]}
              - {Effect: Allow, Action: [dynamodb:Scan], Resource: !Ref Records}

Outputs:
  Intake: {Value: !GetAtt IntakeRole.Arn}
  Advance: {Value: !GetAtt AdvanceRole.Arn}
  Container: {Value: !GetAtt ContainerRole.Arn}
  Manifest: {Value: !GetAtt ManifestRole.Arn}
  Digest: {Value: !GetAtt DigestRole.Arn}
  Placement: {Value: !GetAtt PlacementRole.Arn}
  Indexing: {Value: !GetAtt IndexingRole.Arn}
  Reply: {Value: !GetAtt ReplyRole.Arn}
  Job: {Value: !GetAtt JobRole.Arn}
  Griffin: {Value: !GetAtt GriffinRole.Arn}
  Api: {Value: !GetAtt ApiRole.Arn}
  Maintenance: {Value: !GetAtt MaintenanceRole.Arn}
  Rebuild: {Value: !GetAtt RebuildRole.Arn}
