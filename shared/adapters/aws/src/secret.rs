use aws_sdk_secretsmanager::Client;
use chartrier_ports::{Fault, Service};

use crate::Connection;
use crate::failure::fault;

/// A text in Secrets Manager.
pub struct Secret {
    client: Client,
    id: String,
}

impl Secret {
    pub fn new(connection: &Connection, id: String) -> Self {
        let config = aws_sdk_secretsmanager::config::Builder::from(&connection.config)
            .interceptor(connection.meter.clone());
        Self { client: Client::from_conf(config.build()), id }
    }

    pub async fn read(&self) -> Result<String, Fault> {
        let answer = self.client.get_secret_value().secret_id(&self.id).send().await;
        let answer =
            answer.map_err(|error| fault(Service::Archive, format!("read {}", self.id), &error))?;
        let no_text = || Fault::permanent(Service::Archive, format!("{} holds no text", self.id));
        answer.secret_string.ok_or_else(no_text)
    }
}
