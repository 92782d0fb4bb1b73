AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Chartrier, a digital archive. Packages dropped in the inbox are checked, kept and indexed.

Metadata:
  cfn-lint:
    config:
      # These rules test the empty defaults of optional parameters, which conditions keep from use.
      ignore_checks: [W1030, W1033]

Parameters:
  Configuration: {Type: String, Default: "", MaxLength: 2400, Description: "The archive's settings, in TOML"}
  SearchUrl: {Type: String, Default: "", Description: "An existing OpenSearch; empty to create a domain"}
  SearchDomainArn: {Type: String, Default: "", Description: "The domain at SearchUrl, if requests to it must be signed"}
  SearchInstanceType: {Type: String, Default: t3.medium.search}
  SearchInstanceCount: {Type: Number, Default: 1, MinValue: 1}
  SearchVolumeGiB: {Type: Number, Default: 50, MinValue: 10}
  SearchShards: {Type: Number, Default: 4, MinValue: 1, MaxValue: 1024, Description: "The shards of units, and of groups; a rebuild applies it"}
  SearchReplicas: {Type: Number, Default: 1, MinValue: 0, Description: "The most copies of a shard on other nodes; a rebuild applies it"}
  MaxIngests: {Type: Number, Default: 12, MinValue: 1, MaxValue: 500, Description: "Ingests that run at once; the others wait"}
  MaxJobs: {Type: Number, Default: 4, MinValue: 1, MaxValue: 500, Description: "Other long operations that run at once"}
  MaxLanes: {Type: Number, Default: 32, MinValue: 2, MaxValue: 32, Description: "Functions that work at once on one operation"}
  ApiConcurrency: {Type: Number, Default: 0, MinValue: 0, Description: "Lambda concurrency reserved for the API, and its ceiling; 0 for neither"}
  ClamdAddress: {Type: String, Default: "", Description: "HOST:PORT of clamd; empty for no antivirus"}
  GriffinLayers: {Type: String, Default: "", Description: "Comma-separated ARNs of the layers that hold griffins and their programs"}
  ProviderSecretArn: {Type: String, Default: "", Description: "The secret that holds the client secret of the identity provider"}
  SubnetIds: {Type: String, Default: "", Description: "Comma-separated subnets that reach clamd or a private OpenSearch"}
  SecurityGroupIds: {Type: String, Default: "", Description: "Comma-separated security groups, with SubnetIds"}
  SchemeBucket: {Type: String, Default: "", Description: "An existing bucket with the files that Configuration's schemes name"}
  ReplicaBucketArns:
    Type: String
    Default: ""
    AllowedPattern: "(arn:[a-z-]+:s3:::[a-z0-9.-]+(,arn:[a-z-]+:s3:::[a-z0-9.-]+)*)?"
    Description: Comma-separated ARNs of existing buckets that each hold a further copy of the store
  ReplicaRegions: {Type: String, Default: "", Description: "Their regions, in the same order; empty for the stack's own"}
  ObjectLockDays: {Type: Number, Default: 0, MinValue: 0, Description: "Object Lock retention in the store; 0 for none"}
  DomainName: {Type: String, Default: "", Description: "A host name of your own for the API"}
  BasePath: {Type: String, Default: "", AllowedPattern: "[A-Za-z0-9_-]*", Description: "A folder of DomainName to serve under"}
  CertificateArn: {Type: String, Default: "", Description: "The ACM certificate of DomainName"}
  TruststoreUri: {Type: String, Default: "", Description: "s3://BUCKET/KEY of the authorities that sign client certificates"}
  AlarmTopicArn: {Type: String, Default: "", Description: "An SNS topic that hears the alarms"}

Rules:
  DomainNeedsCertificate:
    RuleCondition: !Not [!Equals [!Ref DomainName, ""]]
    Assertions: [{Assert: !Not [!Equals [!Ref CertificateArn, ""]], AssertDescription: DomainName needs CertificateArn}]
  TruststoreNeedsDomain:
    RuleCondition: !Not [!Equals [!Ref TruststoreUri, ""]]
    Assertions: [{Assert: !Not [!Equals [!Ref DomainName, ""]], AssertDescription: TruststoreUri needs DomainName}]
  SubnetsNeedGroups:
    RuleCondition: !Not [!Equals [!Ref SubnetIds, ""]]
    Assertions: [{Assert: !Not [!Equals [!Ref SecurityGroupIds, ""]], AssertDescription: SubnetIds needs SecurityGroupIds}]

Conditions:
  OwnSearch: !Equals [!Ref SearchUrl, ""]
  SignedSearch: !Or [!Condition OwnSearch, !Not [!Equals [!Ref SearchDomainArn, ""]]]
  InNetwork: !Not [!Equals [!Ref SubnetIds, ""]]
  WithGriffinLayers: !Not [!Equals [!Ref GriffinLayers, ""]]
  Locked: !Not [!Equals [!Ref ObjectLockDays, "0"]]
  OwnDomain: !Not [!Equals [!Ref DomainName, ""]]
  UnderPath: !Not [!Equals [!Ref BasePath, ""]]
  MutualTls: !Not [!Equals [!Ref TruststoreUri, ""]]
  ApiReserved: !Not [!Equals [!Ref ApiConcurrency, "0"]]
  Notified: !Not [!Equals [!Ref AlarmTopicArn, ""]]

# Every function has the same code and metadata, so that `sam build` compiles once.
Globals:
  Function:
    CodeUri: functions
    Handler: bootstrap
    Runtime: provided.al2023
    Architectures: [x86_64]
    Timeout: 900
    MemorySize: 1769 # one whole processor
    LoggingConfig: {LogGroup: !Ref Logs}
    VpcConfig: !If
      - InNetwork
      - {SubnetIds: !Split [",", !Ref SubnetIds], SecurityGroupIds: !Split [",", !Ref SecurityGroupIds]}
      - !Ref AWS::NoValue
    Environment:
      Variables:
        CHARTRIER_CONFIGURATION: !Ref Configuration
        CHARTRIER_INBOX_BUCKET: !Ref Inbox
        CHARTRIER_STAGING_BUCKET: !Ref Staging
        CHARTRIER_STORE_BUCKET: !Ref Store
        CHARTRIER_OUTBOX_BUCKET: !Ref Outbox
        CHARTRIER_SCHEME_BUCKET: !Ref SchemeBucket
        CHARTRIER_REPLICAS: !Ref ReplicaBucketArns
        CHARTRIER_REPLICA_REGIONS: !Ref ReplicaRegions
        CHARTRIER_TABLE: !Ref Records
        CHARTRIER_SEARCH_URL: !If [OwnSearch, !Sub "https://${Search.DomainEndpoint}", !Ref SearchUrl]
        CHARTRIER_SEARCH_SIGNED: !If [SignedSearch, "true", ""]
        CHARTRIER_SEARCH_SHARDS: !Ref SearchShards
        CHARTRIER_SEARCH_REPLICAS: !Ref SearchReplicas
        CHARTRIER_MAX_INGESTS: !Ref MaxIngests
        CHARTRIER_MAX_JOBS: !Ref MaxJobs
        CHARTRIER_MAX_LANES: !Ref MaxLanes
        CHARTRIER_STACK: !Ref AWS::StackName
        CHARTRIER_STATE_MACHINE: !Ref Operations
        CHARTRIER_FINISHED_QUEUE: !Ref Finished
        CHARTRIER_CLAMD: !Ref ClamdAddress

Resources:
  # Data. What cannot be made again outlives the stack.
  Inbox:
    Type: AWS::S3::Bucket
    DependsOn: ArrivalsPolicy
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BucketEncryption: {ServerSideEncryptionConfiguration: [{ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}}]}
      PublicAccessBlockConfiguration: {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      # With versions, a second upload of one name does not replace the first.
      VersioningConfiguration: {Status: Enabled}
      NotificationConfiguration: {QueueConfigurations: [{Event: "s3:ObjectCreated:*", Queue: !GetAtt Arrivals.Arn}]}
      LifecycleConfiguration:
        Rules:
          - {Status: Enabled, AbortIncompleteMultipartUpload: {DaysAfterInitiation: 7}}
  Staging:
    Type: AWS::S3::Bucket
    Properties:
      BucketEncryption: {ServerSideEncryptionConfiguration: [{ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}}]}
      PublicAccessBlockConfiguration: {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      # Browsers send parts to presigned URLs, whose signature is the only authority.
      CorsConfiguration: {CorsRules: [{AllowedMethods: [GET, PUT], AllowedOrigins: ["*"], AllowedHeaders: ["*"]}]}
      LifecycleConfiguration:
        Rules:
          - {Status: Enabled, AbortIncompleteMultipartUpload: {DaysAfterInitiation: 1}}
          # Drafts, under collect/, stay until they are sent or deleted.
          - {Status: Enabled, ExpirationInDays: 30, Prefix: work/}
          - {Status: Enabled, ExpirationInDays: 30, Prefix: uploads/}
          - {Status: Enabled, ExpirationInDays: 30, Prefix: exports/}
          - {Status: Enabled, ExpirationInDays: 30, Prefix: rebuild/}
          - {Status: Enabled, ExpirationInDays: 1, Prefix: responses/}
  Store:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BucketEncryption: {ServerSideEncryptionConfiguration: [{ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}}]}
      PublicAccessBlockConfiguration: {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      VersioningConfiguration: {Status: Enabled}
      ObjectLockEnabled: !If [Locked, true, !Ref AWS::NoValue]
      ObjectLockConfiguration: !If
        - Locked
        - {ObjectLockEnabled: Enabled, Rule: {DefaultRetention: {Mode: GOVERNANCE, Days: !Ref ObjectLockDays}}}
        - !Ref AWS::NoValue
      LifecycleConfiguration:
        Rules:
          - {Status: Enabled, AbortIncompleteMultipartUpload: {DaysAfterInitiation: 1}}
  Outbox:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BucketEncryption: {ServerSideEncryptionConfiguration: [{ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}}]}
      PublicAccessBlockConfiguration: {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      LifecycleConfiguration:
        Rules:
          - {Status: Enabled, AbortIncompleteMultipartUpload: {DaysAfterInitiation: 1}}
  Records:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions: [{AttributeName: pk, AttributeType: S}, {AttributeName: sk, AttributeType: S}]
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      SSESpecification: {SSEEnabled: true}
  Search:
    Type: AWS::OpenSearchService::Domain
    Condition: OwnSearch
    Properties:
      EngineVersion: OpenSearch_2.19
      ClusterConfig: {InstanceType: !Ref SearchInstanceType, InstanceCount: !Ref SearchInstanceCount}
      EBSOptions: {EBSEnabled: true, VolumeType: gp3, VolumeSize: !Ref SearchVolumeGiB}
      EncryptionAtRestOptions: {Enabled: true}
      NodeToNodeEncryptionOptions: {Enabled: true}
      DomainEndpointOptions: {EnforceHTTPS: true, TLSSecurityPolicy: Policy-Min-TLS-1-2-2019-07}
  Token:
    Type: AWS::SecretsManager::Secret
    Properties: {Description: The administrator's token, GenerateSecretString: {PasswordLength: 48, ExcludePunctuation: true}}
  SealSecret:
    Type: AWS::SecretsManager::Secret
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties: {Description: The key of the archive's timestamps, GenerateSecretString: {PasswordLength: 64, ExcludePunctuation: true}}
  Logs:
    Type: AWS::Logs::LogGroup
    Properties: {LogGroupName: !Sub "/chartrier/${AWS::StackName}", RetentionInDays: 90}

  # Queues and alarms
  Arrivals:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      VisibilityTimeout: 360
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadArrivals.Arn, maxReceiveCount: 5}
  DeadArrivals:
    Type: AWS::SQS::Queue
    Properties: {SqsManagedSseEnabled: true, MessageRetentionPeriod: 1209600}
  Finished:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      VisibilityTimeout: 60
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadFinished.Arn, maxReceiveCount: 5}
  DeadFinished:
    Type: AWS::SQS::Queue
    Properties: {SqsManagedSseEnabled: true, MessageRetentionPeriod: 1209600}
  ArrivalsPolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues: [!Ref Arrivals]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          # Naming the inbox here would be circular; the intake refuses the events of other buckets.
          - {Effect: Allow, Principal: {Service: s3.amazonaws.com}, Action: sqs:SendMessage, Resource: !GetAtt Arrivals.Arn,
             Condition: {StringEquals: {aws:SourceAccount: !Ref AWS::AccountId}}}
  DeadArrivalsAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      {AlarmDescription: An upload started no ingest, AlarmActions: !If [Notified, [!Ref AlarmTopicArn], []],
       Namespace: AWS/SQS, MetricName: ApproximateNumberOfMessagesVisible, Dimensions: [{Name: QueueName, Value: !GetAtt DeadArrivals.QueueName}],
       Statistic: Maximum, Period: 300, EvaluationPeriods: 1, ComparisonOperator: GreaterThanThreshold, Threshold: 0, TreatMissingData: notBreaching}
  DeadFinishedAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      {AlarmDescription: News of an operation was not taken, AlarmActions: !If [Notified, [!Ref AlarmTopicArn], []],
       Namespace: AWS/SQS, MetricName: ApproximateNumberOfMessagesVisible, Dimensions: [{Name: QueueName, Value: !GetAtt DeadFinished.QueueName}],
       Statistic: Maximum, Period: 300, EvaluationPeriods: 1, ComparisonOperator: GreaterThanThreshold, Threshold: 0, TreatMissingData: notBreaching}
  OperationsAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      {AlarmDescription: An operation could not be rolled back, AlarmActions: !If [Notified, [!Ref AlarmTopicArn], []],
       Namespace: AWS/States, MetricName: ExecutionsFailed, Dimensions: [{Name: StateMachineArn, Value: !Ref Operations}],
       Statistic: Sum, Period: 300, EvaluationPeriods: 1, ComparisonOperator: GreaterThanThreshold, Threshold: 0, TreatMissingData: notBreaching}
  MaintenanceAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      {AlarmDescription: Recovery or sealing has failed, AlarmActions: !If [Notified, [!Ref AlarmTopicArn], []],
       Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref MaintenanceFunction}],
       Statistic: Sum, Period: 300, EvaluationPeriods: 1, ComparisonOperator: GreaterThanThreshold, Threshold: 0, TreatMissingData: notBreaching}
  SearchRedAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: OwnSearch
    Properties:
      {AlarmDescription: The search domain has lost a shard or does not report, AlarmActions: !If [Notified, [!Ref AlarmTopicArn], []],
       Namespace: AWS/ES, MetricName: ClusterStatus.red, Dimensions: [{Name: DomainName, Value: !Ref Search}, {Name: ClientId, Value: !Ref AWS::AccountId}],
       Statistic: Maximum, Period: 300, EvaluationPeriods: 2, ComparisonOperator: GreaterThanThreshold, Threshold: 0, TreatMissingData: breaching}
  SearchBlockedAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: OwnSearch
    Properties:
      {AlarmDescription: The search domain refuses writes, AlarmActions: !If [Notified, [!Ref AlarmTopicArn], []],
       Namespace: AWS/ES, MetricName: ClusterIndexWritesBlocked, Dimensions: [{Name: DomainName, Value: !Ref Search}, {Name: ClientId, Value: !Ref AWS::AccountId}],
       Statistic: Maximum, Period: 300, EvaluationPeriods: 1, ComparisonOperator: GreaterThanThreshold, Threshold: 0, TreatMissingData: notBreaching}
  SearchDiskAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: OwnSearch
    Properties:
      {AlarmDescription: A search node has under 5 GiB free, AlarmActions: !If [Notified, [!Ref AlarmTopicArn], []],
       Namespace: AWS/ES, MetricName: FreeStorageSpace, Dimensions: [{Name: DomainName, Value: !Ref Search}, {Name: ClientId, Value: !Ref AWS::AccountId}],
       Statistic: Minimum, Period: 300, EvaluationPeriods: 1, ComparisonOperator: LessThanThreshold, Threshold: 5120, TreatMissingData: notBreaching}
  SearchMemoryAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: OwnSearch
    Properties:
      {AlarmDescription: A search node is short of memory, AlarmActions: !If [Notified, [!Ref AlarmTopicArn], []],
       Namespace: AWS/ES, MetricName: JVMMemoryPressure, Dimensions: [{Name: DomainName, Value: !Ref Search}, {Name: ClientId, Value: !Ref AWS::AccountId}],
       Statistic: Maximum, Period: 300, EvaluationPeriods: 3, ComparisonOperator: GreaterThanThreshold, Threshold: 95, TreatMissingData: notBreaching}

  Roles:
    Type: AWS::CloudFormation::Stack
    Properties:
      TemplateURL: infra/roles.yaml
      Parameters:
        Inbox: !GetAtt Inbox.Arn
        Staging: !GetAtt Staging.Arn
        Store: !GetAtt Store.Arn
        Outbox: !GetAtt Outbox.Arn
        Replicas: !Ref ReplicaBucketArns
        SchemeBucket: !Ref SchemeBucket
        Records: !GetAtt Records.Arn
        Search: !If [OwnSearch, !GetAtt Search.Arn, !Ref SearchDomainArn]
        Arrivals: !GetAtt Arrivals.Arn
        Finished: !GetAtt Finished.Arn
        Operations: !Ref Operations
        Executions: !Sub "arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}:execution:${Operations.Name}:*"
        Rebuilds: !Ref Rebuilds
        Token: !GetAtt Token.Id
        ProviderSecretArn: !Ref ProviderSecretArn
        SealSecret: !GetAtt SealSecret.Id
        Logs: !GetAtt Logs.Arn
        ObjectLockDays: !Ref ObjectLockDays
        SubnetIds: !Ref SubnetIds

  # The state machine calls the functions by name, as they in turn know its ARN.
  Operations:
    Type: AWS::Serverless::StateMachine
    Properties:
      DefinitionUri: infra/operation.asl.json
      DefinitionSubstitutions: {Partition: !Ref AWS::Partition, FunctionPrefix: !Sub "${AWS::StackName}-"}
      Policies:
        - Statement:
            - Effect: Allow
              Action: lambda:InvokeFunction
              Resource:
                - !Sub "arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${AWS::StackName}-advance"
                - !Sub "arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${AWS::StackName}-container"
                - !Sub "arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${AWS::StackName}-manifest"
                - !Sub "arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${AWS::StackName}-digest"
                - !Sub "arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${AWS::StackName}-placement"
                - !Sub "arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${AWS::StackName}-indexing"
                - !Sub "arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${AWS::StackName}-reply"
                - !Sub "arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${AWS::StackName}-job"
                - !Sub "arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${AWS::StackName}-griffin"
  Rebuilds:
    Type: AWS::Serverless::StateMachine
    Properties:
      DefinitionUri: infra/rebuild.asl.json
      DefinitionSubstitutions: {Partition: !Ref AWS::Partition, FunctionPrefix: !Sub "${AWS::StackName}-"}
      Policies:
        - Statement:
            - Effect: Allow
              Action: lambda:InvokeFunction
              Resource: !Sub "arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${AWS::StackName}-rebuild"

  # Functions
  IntakeFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-intake"
      Role: !GetAtt Roles.Outputs.Intake
      Environment: {Variables: {CHARTRIER_FUNCTION: intake}}
      MemorySize: 512
      Timeout: 60
      Events:
        Upload:
          Type: SQS
          Properties:
            {Queue: !GetAtt Arrivals.Arn, BatchSize: 10, FunctionResponseTypes: [ReportBatchItemFailures], ScalingConfig: {MaximumConcurrency: 2}}
  AdvanceFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-advance"
      Role: !GetAtt Roles.Outputs.Advance
      Environment: {Variables: {CHARTRIER_FUNCTION: advance}}
      MemorySize: 512
  ContainerFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-container"
      Role: !GetAtt Roles.Outputs.Container
      Environment: {Variables: {CHARTRIER_FUNCTION: container}}
      MemorySize: 3008
  ManifestFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-manifest"
      Role: !GetAtt Roles.Outputs.Manifest
      Environment: {Variables: {CHARTRIER_FUNCTION: manifest}}
      MemorySize: 3008
  DigestFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-digest"
      Role: !GetAtt Roles.Outputs.Digest
      Environment: {Variables: {CHARTRIER_FUNCTION: digest}}
  PlacementFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-placement"
      Role: !GetAtt Roles.Outputs.Placement
      Environment: {Variables: {CHARTRIER_FUNCTION: placement}}
  IndexingFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-indexing"
      Role: !GetAtt Roles.Outputs.Indexing
      Environment: {Variables: {CHARTRIER_FUNCTION: indexing}}
  ReplyFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-reply"
      Role: !GetAtt Roles.Outputs.Reply
      Environment: {Variables: {CHARTRIER_FUNCTION: reply}}
      MemorySize: 3008
  JobFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-job"
      Role: !GetAtt Roles.Outputs.Job
      Environment: {Variables: {CHARTRIER_FUNCTION: job, CHARTRIER_SEAL_SECRET: !Ref SealSecret}}
      MemorySize: 3008
  GriffinFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-griffin"
      Role: !GetAtt Roles.Outputs.Griffin
      Environment: {Variables: {CHARTRIER_FUNCTION: griffin}}
      Layers: !If [WithGriffinLayers, !Split [",", !Ref GriffinLayers], !Ref AWS::NoValue]
      MemorySize: 3008
      EphemeralStorage: {Size: 10240}
  ApiFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-api"
      Role: !GetAtt Roles.Outputs.Api
      Environment:
        Variables:
          CHARTRIER_FUNCTION: api
          CHARTRIER_SEAL_SECRET: !Ref SealSecret
          CHARTRIER_TOKEN_SECRET: !Ref Token
          CHARTRIER_PROVIDER_SECRET: !Ref ProviderSecretArn
          CHARTRIER_PUBLIC_URL: !If [OwnDomain, !Sub "https://${DomainName}/${BasePath}", !GetAtt Api.ApiEndpoint]
      # The gateway gives up after 30 s, but what a request began should end.
      Timeout: 120
      ReservedConcurrentExecutions: !If [ApiReserved, !Ref ApiConcurrency, !Ref AWS::NoValue]
  MaintenanceFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-maintenance"
      Role: !GetAtt Roles.Outputs.Maintenance
      Environment: {Variables: {CHARTRIER_FUNCTION: maintenance, CHARTRIER_SEAL_SECRET: !Ref SealSecret}}
      Events:
        Schedule: {Type: Schedule, Properties: {Schedule: rate(1 minute)}}
        Rescue:
          Type: EventBridgeRule
          Properties:
            Pattern:
              source: [aws.states]
              detail-type: [Step Functions Execution Status Change]
              detail: {stateMachineArn: [!Ref Operations], status: [ABORTED, TIMED_OUT, FAILED]}
  RebuildFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda}
    Properties:
      FunctionName: !Sub "${AWS::StackName}-rebuild"
      Role: !GetAtt Roles.Outputs.Rebuild
      Environment: {Variables: {CHARTRIER_FUNCTION: rebuild}}
      MemorySize: 3008

  # The API. With mutual TLS, the gateway's own host name would be a way round it.
  Api:
    Type: AWS::ApiGatewayV2::Api
    Properties: {Name: !Ref AWS::StackName, ProtocolType: HTTP, DisableExecuteApiEndpoint: !If [MutualTls, true, false]}
  ApiIntegration:
    Type: AWS::ApiGatewayV2::Integration
    Properties: {ApiId: !Ref Api, IntegrationType: AWS_PROXY, IntegrationUri: !GetAtt ApiFunction.Arn, PayloadFormatVersion: "2.0"}
  ApiRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: {ApiId: !Ref Api, RouteKey: $default, Target: !Sub "integrations/${ApiIntegration}"}
  ApiStage:
    Type: AWS::ApiGatewayV2::Stage
    Properties: {ApiId: !Ref Api, StageName: $default, AutoDeploy: true}
  ApiPermission:
    Type: AWS::Lambda::Permission
    Properties:
      {FunctionName: !Ref ApiFunction, Action: lambda:InvokeFunction, Principal: apigateway.amazonaws.com,
       SourceArn: !Sub "arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*"}
  Domain:
    Type: AWS::ApiGatewayV2::DomainName
    Condition: OwnDomain
    Properties:
      DomainName: !Ref DomainName
      DomainNameConfigurations: [{CertificateArn: !Ref CertificateArn, EndpointType: REGIONAL, SecurityPolicy: TLS_1_2}]
      MutualTlsAuthentication: !If [MutualTls, {TruststoreUri: !Ref TruststoreUri}, !Ref AWS::NoValue]
  DomainMapping:
    Type: AWS::ApiGatewayV2::ApiMapping
    Condition: OwnDomain
    Properties: {ApiId: !Ref Api, DomainName: !Ref Domain, Stage: !Ref ApiStage, ApiMappingKey: !If [UnderPath, !Ref BasePath, !Ref AWS::NoValue]}

Outputs:
  Url: {Value: !If [OwnDomain, !Sub "https://${DomainName}/${BasePath}", !GetAtt Api.ApiEndpoint]}
  DomainTarget: {Condition: OwnDomain, Value: !GetAtt Domain.RegionalDomainName}
  ApiId: {Value: !Ref Api}
  TokenSecret: {Value: !Ref Token}
  SealSecret: {Value: !Ref SealSecret}
  InboxBucket: {Value: !Ref Inbox}
  StagingBucket: {Value: !Ref Staging}
  StoreBucket: {Value: !Ref Store}
  OutboxBucket: {Value: !Ref Outbox}
  Table: {Value: !Ref Records}
  SearchUrl: {Value: !If [OwnSearch, !Sub "https://${Search.DomainEndpoint}", !Ref SearchUrl]}
  StateMachine: {Value: !Ref Operations}
  RebuildMachine: {Value: !Ref Rebuilds}
  ArrivalsQueue: {Value: !Ref Arrivals}
  DeadArrivalsQueue: {Value: !Ref DeadArrivals}
  FinishedQueue: {Value: !Ref Finished}
  LogGroup: {Value: !Ref Logs}
